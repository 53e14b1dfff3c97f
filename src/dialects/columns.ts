/** Rows as lines of left-aligned columns one space apart. With `dropsEmpty`, a column that no row uses takes no room. */
export function alignColumns(rows: readonly (readonly string[])[], dropsEmpty = true): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const columns = [...widths.keys()].filter((column) => widths[column] || !dropsEmpty);
  return rows.map((row) => {
    const line = columns
      .map((column) => row[column]?.padEnd(widths[column] ?? 0))
      .join(' ')
      .trimEnd();
    // An escaped name ends at a space.
    return /\\\S*$/.test(line) ? `${line} ` : line;
  });
}
