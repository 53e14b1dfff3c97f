/** Rows as lines of left-aligned columns one space apart. With `dropsEmpty`, a column that no row uses takes no room. */
export function alignColumns(rows: readonly (readonly string[])[], dropsEmpty = true): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return rows.map((row) => {
    const cells = row.flatMap((cell, column) =>
      widths[column] || !dropsEmpty ? [cell.padEnd(widths[column] ?? 0)] : [],
    );
    const line = cells.join(' ').trimEnd();
    // An escaped name ends at a space.
    return /\\\S*$/.test(line) ? `${line} ` : line;
  });
}
