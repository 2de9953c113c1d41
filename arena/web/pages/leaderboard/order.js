// The order of the grid's rows.

import { locale } from "../../lib/i18n.js";

/** Best first, and rows with no value last in either direction. `sort` is a column's key, after "-" if reversed. */
export function sorted(models, datasets, sort) {
  const [key, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
  if (key === "name")
    return models.toSorted((a, b) => sign * a.name.localeCompare(b.name, locale, { numeric: true }));
  const column = datasets.findIndex(({ datasetId }) => String(datasetId) === key);
  const value = (model) =>
    column >= 0
      ? model.cells[column].credit
      : key === "arena"
        ? model.arena?.rating
        : model.place && -model.place;
  const isKnown = (model) => Number(value(model) != null);
  return models.toSorted((a, b) => isKnown(b) - isKnown(a) || sign * ((value(b) ?? 0) - (value(a) ?? 0)));
}

/** Each base with its variants after it, at the place of the first among them. */
export function underTheirBases(models) {
  const listed = new Map(models.map((model) => [model.llmId, model]));
  const rows = models.map((model) => ({ model, base: listed.get(model.baseId) }));
  const families = Map.groupBy(rows, ({ model, base }) => base ?? model);
  return [...families.values()].flatMap((family) => family.sort((a, b) => Boolean(a.base) - Boolean(b.base)));
}
