"""The names of the notes that filters leave in field data, each after `PREFIX`."""

PREFIX = "gossan_"
HISTORY_NOTE = "history"
ERROR_NOTE = "error"
CHART_NOTE = "chart"
LABELS_NOTE = "chart_labels"
LEGENDS_NOTE = "legends"
DOMAIN_NOTE = "domain_realization"
