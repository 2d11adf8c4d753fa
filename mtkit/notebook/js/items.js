// What a key stands for: the text of its tooltip, and what lights up with it.

/** Return the row and the column that a key names, or null if it is not a cell's. */
export function cellOf(key) {
  return key?.startsWith("cell:") ? key.split(":").slice(1).map(Number) : null;
}

function digits(value, count) {
  return value === Infinity ? "∞" : String(Number(value.toPrecision(count)));
}

export function intervalText(lower, upper) {
  if (lower === upper) return `${digits(upper, 6)} (exact)`;
  let count = 6;
  while (count < 17 && digits(lower, count) === digits(upper, count)) count++;
  return `in [${digits(lower, count)}, ${digits(upper, count)}] (not exact)`;
}

// A matrix has too many cells for the kernel to describe each one.
function cellItem({ names, known: [top, left, rows, columns], lower, upper }, [row, column]) {
  const [i, j] = [row - top, column - left];
  const isKnown = i >= 0 && i < rows && j >= 0 && j < columns;
  const at = i * columns + j;
  return {
    title: `${names[0][row]} against ${names[1][column]}`,
    facts: {
      distance: isKnown ? intervalText(lower[at], upper[at]) : "zoom in or click to see it",
    },
  };
}

export function itemOf(marks, key) {
  if (!key) return null;
  const cell = cellOf(key);
  const item = cell && marks.grids.length ? cellItem(marks.grids[0], cell) : marks.items[key];
  if (!item) return null;
  const whole = [key, ...(item.partners ?? [])];
  const group = Object.keys(marks.items).filter((name) => marks.items[name].group === key);
  return {
    title: item.title,
    facts: item.facts,
    lights: new Set([...whole, ...(item.related ?? []), ...group]),
    whole,
    target: item.target,
    row: item.row || key,
    regions: whole.map((name) => marks.items[name]?.region).filter(Boolean),
  };
}
