/** The furthest that any channel of two straight RGBA pictures is apart, once premultiplied. */
export function levelsApart(a, b) {
  if (a.length !== b.length) {
    throw new Error(`one picture has ${a.length} bytes, and the other ${b.length}`);
  }

  let most = 0;
  for (let index = 0; index < a.length; index++) {
    const alpha = index | 3;
    const [first, second] =
      index === alpha
        ? [a[index], b[index]]
        : [Math.round((a[index] * a[alpha]) / 255), Math.round((b[index] * b[alpha]) / 255)];
    most = Math.max(most, Math.abs(first - second));
  }
  return most;
}

export function pixelAt({ data, width }, x, y) {
  return [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
}

/** The share of two frames' pixels that are further apart than a shift of half a pixel could put them. */
export function shareApart(a, b) {
  let count = 0;
  for (let start = 0; start < a.data.length; start += 4) {
    count += [0, 1, 2].some((at) => Math.abs(a.data[start + at] - b.data[start + at]) > 128);
  }
  return count / (a.width * a.height);
}
