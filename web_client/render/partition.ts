// Sorts points into compact groups. It only adds and compares, so every browser finds the same.

/** Moves the items with the `wanted - first` least keys to the front of the range. */
function selectLeast(
  items: Uint32Array,
  keys: Float64Array,
  first: number,
  last: number,
  wanted: number,
): void {
  for (let [low, high] = [first, last]; low < high; ) {
    const pivot = keys[wanted];
    let [left, right] = [low, high];
    while (left <= right) {
      while (keys[left] < pivot) left++;
      while (keys[right] > pivot) right--;
      if (left > right) break;
      const item = items[left];
      const key = keys[left];
      items[left] = items[right];
      keys[left++] = keys[right];
      items[right] = item;
      keys[right--] = key;
    }
    if (right < wanted) low = left;
    if (wanted < left) high = right;
  }
}

function longestAxis(places: Float32Array, items: Uint32Array): number {
  let [best, longest] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < items.length; i++) {
      const value = places[3 * items[i] + axis];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    if (high - low > longest) [best, longest] = [axis, high - low];
  }
  return best;
}

/**
 * `items` number the `places`, and are reordered. The groups are parts of that array, each in rising
 * order, and all but the last of them have `size` items.
 */
export function partition(places: Float32Array, items: Uint32Array, size: number): Uint32Array[] {
  const groups: Uint32Array[] = [];
  const keys = new Float64Array(items.length);
  const split = (part: Uint32Array): void => {
    if (part.length <= size) {
      if (part.length) groups.push(part.sort());
      return;
    }
    const axis = longestAxis(places, part);
    // The other axes settle ties, or a cut along a row of a grid would be ragged.
    for (let i = 0; i < part.length; i++) {
      const at = 3 * part[i];
      keys[i] = places[at + axis] + 1e-6 * (places[at] + places[at + 1] + places[at + 2]);
    }
    const middle = size * Math.ceil(part.length / size / 2);
    selectLeast(part, keys, 0, part.length - 1, middle);
    split(part.subarray(0, middle));
    split(part.subarray(middle));
  };
  split(items);
  return groups;
}
