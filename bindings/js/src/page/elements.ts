// The parts of index.html. A document's own words only ever become their text.

import { SvgPlayerElement } from '../element.js';

function find<T extends HTMLElement>(id: string, kind: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) {
    throw new Error(`the page has no #${id}`);
  }
  return element;
}

export const page = {
  name: find('name', HTMLElement),
  choose: find('choose', HTMLButtonElement),
  file: find('file', HTMLInputElement),
  welcome: find('welcome', HTMLElement),
  failure: find('failure', HTMLElement),
  opened: find('opened', HTMLElement),
  player: find('player', SvgPlayerElement),
  facts: find('facts', HTMLElement),
  backdrop: find('backdrop', HTMLSelectElement),
  gif: find('gif', HTMLFormElement),
  width: find('width', HTMLInputElement),
  background: find('background', HTMLSelectElement),
  save: find('save', HTMLButtonElement),
  progress: find('progress', HTMLProgressElement),
  report: find('report', HTMLElement),
  verdict: find('verdict', HTMLElement),
  findings: find('findings', HTMLElement),
};

export function listItem(text: string, heading?: string): HTMLLIElement {
  const item = document.createElement('li');
  if (heading !== undefined) {
    item.append(Object.assign(document.createElement('small'), { textContent: heading }));
  }
  item.append(text);
  return item;
}

export function secondsText(seconds: number): string {
  return `${Number(seconds.toFixed(2))} s`;
}
