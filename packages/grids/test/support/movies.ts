/** The films of vega-datasets: real rows with many blanks. The times of day and the tags are derived from them. */
export function moviesOf(records) {
  return records.map((record, id) => {
    const day = new Date(record['Release Date']);
    return {
      id,
      title: record.Title === null ? undefined : String(record.Title),
      director: record.Director ?? (id % 2 ? '' : undefined),
      rating: record['IMDB Rating'] ?? undefined,
      gross: record['US Gross'] === null ? undefined : BigInt(record['US Gross']),
      released: id % 17 ? day : undefined,
      premiere: id % 13 ? new Date(+day + (id % 24) * 3_600_000) : undefined,
      day: id % 11 ? day.toLocaleDateString('sv') : undefined,
      isSequel: record.Source === null ? undefined : / (2|II)$/.test(record.Title),
      tags: [record['Major Genre'], record['MPAA Rating']].filter(Boolean),
    };
  });
}

export const fieldsOf = (movies) =>
  Object.fromEntries(Object.keys(movies[0]).map((name) => [name, (movie) => movie[name]]));
