// The entry point that defines `<svg-player>`.

import { SvgPlayerElement } from './element/svg-player.js';

export { SvgPlayerElement };

declare global {
  interface HTMLElementTagNameMap {
    'svg-player': SvgPlayerElement;
  }
}

// A server that renders pages imports this too, and has no elements.
if (typeof customElements !== 'undefined' && !customElements.get('svg-player')) {
  customElements.define('svg-player', SvgPlayerElement);
}
