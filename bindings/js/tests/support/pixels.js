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
