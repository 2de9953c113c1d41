// Whether a dataset counts in the models' averages.

import { action } from "../../components/controls.js";
import { notice } from "../../components/feedback.js";
import { patch } from "../../lib/api.js";
import { t } from "../../lib/i18n.js";

export const awaitsAcceptance = (dataset) => dataset.in_average === false && !dataset.left_out;

export const setAveraged = ({ id }, in_average) => patch(`/dataset/update/${id}`, { in_average });

export const averageButton = (dataset, onChange) =>
  action(dataset.in_average ? t("Leave out of the averages") : t("Count in the averages"), () =>
    setAveraged(dataset, !dataset.in_average).then(onChange),
  );

export function averageNotice(dataset) {
  if (dataset.left_out) return notice("info", t("An admin has left this dataset out of the averages."));
  return (
    awaitsAcceptance(dataset) &&
    notice("info", t("This dataset counts in the averages once an admin accepts it."))
  );
}
