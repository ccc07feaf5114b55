// The pointer and the keys on a canvas, as a document's events.

import type { Stage } from './stage.js';

const MAIN_BUTTON = 0;

/** `stage` gives the one that is on the canvas now. */
export function forwardInput(canvas: HTMLCanvasElement, stage: () => Stage | undefined): void {
  const onPointer = (type: 'move' | 'down' | 'up') => (event: PointerEvent) => {
    const current = stage();
    const counts = event.isPrimary && (type === 'move' || event.button === MAIN_BUTTON);
    if (counts && current?.document.listensForPointer) {
      const x = (event.offsetX * current.player.width) / canvas.clientWidth;
      const y = (event.offsetY * current.player.height) / canvas.clientHeight;
      current.sendInput({ type, x, y });
    }
  };
  canvas.addEventListener('pointermove', onPointer('move'));
  canvas.addEventListener('pointerdown', onPointer('down'));
  canvas.addEventListener('pointerup', onPointer('up'));

  canvas.addEventListener('pointerleave', () => {
    const current = stage();
    if (current?.document.listensForPointer) {
      current.sendInput({ type: 'leave' });
    }
  });

  canvas.addEventListener('keydown', (event) => {
    const current = stage();
    if (!event.ctrlKey && !event.metaKey && current?.document.listensForKey(event.key)) {
      event.preventDefault();
      current.sendInput({ type: 'key', key: event.key });
    }
  });
}
