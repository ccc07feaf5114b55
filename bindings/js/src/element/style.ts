// The look of `<svg-player>`. It takes its colour and its font from the page.

const CSS = `
:host {
  display: inline-grid;
  grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
  max-width: 100%;
  vertical-align: middle;
}
:host([hidden]), [hidden], :host([nocontrols]) [part='controls'] {
  display: none !important;
}

/* The layout sizes the canvas's pixels, so those must not size the layout. */
canvas {
  grid-area: 1 / 1;
  contain: size;
  contain-intrinsic-size: calc(var(--width, 300) * 1px) calc(var(--height, 150) * 1px);
  aspect-ratio: var(--width, 300) / var(--height, 150);
  width: 100%;
  height: 100%;
  outline: none;
}

[part='error'] {
  grid-area: 1 / 1;
  align-self: center;
  contain: inline-size;
  margin: 0;
  padding: 12px;
  font-size: 13px;
  text-align: center;
  overflow-wrap: anywhere;
}

[part='controls'] {
  container-type: inline-size;
  display: flex;
  align-items: center;
  gap: 8px;
  height: 36px;
  min-width: 28px;
}
@container (width < 220px) {
  [part='time'] { display: none; }
}
@container (width < 80px) {
  [part='scrubber'] { display: none; }
}

button {
  flex: none;
  width: 28px;
  height: 28px;
  padding: 6px;
  border: 0;
  border-radius: 6px;
  background: none;
  color: inherit;
  cursor: pointer;
}
button:enabled:hover { background: color-mix(in srgb, currentColor 12%, transparent); }
button svg { display: block; fill: currentColor; }
:disabled { opacity: 0.35; cursor: default; }

input {
  --rest: color-mix(in srgb, currentColor 20%, transparent);
  --accent: var(--svg-player-accent, currentColor);
  flex: 1;
  min-width: 0;
  height: 24px;
  margin: 0;
  appearance: none;
  background: linear-gradient(to right, var(--accent) var(--played), var(--rest) 0) center / 100% 3px
    no-repeat;
  color: inherit;
  cursor: pointer;
  direction: ltr;
}
input::-webkit-slider-thumb {
  appearance: none;
  width: 12px;
  height: 12px;
  border-radius: 50%;
  background: var(--accent);
}
input::-moz-range-thumb {
  width: 12px;
  height: 12px;
  border: 0;
  background: var(--accent);
}
@media (forced-colors: active) {
  input { appearance: auto; }
}

[part='time'] {
  padding-inline: 2px 6px;
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  white-space: pre;
  opacity: 0.75;
}
`;

let sheet: CSSStyleSheet | undefined;

/** A sheet that a script makes is allowed where a policy forbids `<style>`. */
export function styleSheet(): CSSStyleSheet {
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(CSS);
  }
  return sheet;
}
