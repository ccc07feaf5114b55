// Adds a play button and a scrubber to each case that has a film.

/** How long the last frame stays before the film starts again, in seconds. */
const REST = 0.4;

/** A film that is longer than this is played faster. */
const LONGEST = 20;

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

/** A strip that is coloured where the frames differ. */
function marksOf(frames) {
  const marks = element('div', { className: 'marks' });
  frames.forEach((frame, index) => {
    const mark = element('i', { className: frame.differs ? 'differs' : '' });
    // The scrubber's ends are in the middle of the first and the last frame.
    mark.style.flex = index === 0 || index === frames.length - 1 ? 1 : 2;
    marks.append(mark);
  });
  return marks;
}

function addPlayer(details, { pictures, frames, opening }) {
  const images = details.querySelectorAll('img');
  const caption = details.querySelector('figure:last-child figcaption');
  const button = element('button', { type: 'button', textContent: 'Play' });
  const scrubber = element('input', { type: 'range', min: 0, max: frames.length - 1, ariaLabel: 'Moment' });
  const clock = element('output');

  const track = element('div', { className: 'track' });
  track.append(scrubber, marksOf(frames));
  const controls = element('div', { className: 'controls' });
  controls.append(button, track, clock);
  details.append(controls);

  let timer = null;
  const speed = Math.max(1, frames.at(-1).time / LONGEST);

  function show(index) {
    const frame = frames[index];
    frame.pictures.forEach((picture, column) => { images[column].src = pictures[picture]; });
    caption.textContent = frame.caption;
    clock.textContent = frame.label;
    scrubber.value = index;
    scrubber.ariaValueText = frame.label;
  }

  function playFrom(index) {
    show(index);
    const next = (index + 1) % frames.length;
    const delay = next === 0 ? REST : (frames[next].time - frames[index].time) / speed;
    timer = setTimeout(playFrom, delay * 1000, next);
    button.textContent = 'Pause';
  }

  function pause() {
    clearTimeout(timer);
    timer = null;
    button.textContent = 'Play';
  }

  button.addEventListener('click', () => (timer === null ? playFrom(scrubber.valueAsNumber) : pause()));
  scrubber.addEventListener('input', () => {
    pause();
    show(scrubber.valueAsNumber);
  });
  details.addEventListener('toggle', () => details.open || pause());
  show(opening);
}

for (const film of document.querySelectorAll('details > script')) {
  addPlayer(film.parentElement, JSON.parse(film.textContent));
}
