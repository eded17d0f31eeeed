/** The plain definition of `withWrites`: a Map of rows under a list of changes. */
export function underChanges(confirmed, changes) {
  const rows = new Map(confirmed);
  for (const { type, key, item, fields } of changes) {
    if (type === 'remove') rows.delete(key);
    else if (type === 'add') rows.set(key, item);
    else if (rows.has(key)) rows.set(key, { ...rows.get(key), ...fields });
  }
  return rows;
}
