# What R's users write without thinking: subsets, weights as expressions, and functions that learn from the data.
for (formula in c(
  "minutes ~ I(km > median(km)) + I(wind > quantile(wind, 0.9)) + I(rider >= quantile(rider, 1 / 3))",
  "minutes ~ scale(km, center = median(km), scale = IQR(km)) + I(w / sum(w)) + I(wind / var(wind))",
  "minutes ~ cut(km, 4) + cut(wind, 3, labels = c('head', 'calm', 'back')) + cut(rider, 5, labels = FALSE)",
  "minutes ~ cut(rider, 17, right = FALSE) + cut(wind, 3, ordered_result = TRUE, dig.lab = 2)",
  "minutes ~ cut(km, quantile(km), include.lowest = TRUE) + cut(wind, quantile(wind, 0:3 / 3))",
  "minutes ~ cut(climb, c(-Inf, quantile(climb, seq(0.2, 0.8, length.out = 4), na.rm = TRUE), Inf)) * wet",
  "minutes ~ ns(km, knots = quantile(km, c(0.1, 0.5)), Boundary.knots = range(km))",
  "minutes ~ km + interaction(bike, wet)",
  "minutes ~ km + interaction(bike, part / 2) + interaction(area, cut(wind, 2), sep = '_', lex.order = TRUE)",
  "minutes ~ km + interaction(relevel(factor(area), ref = 'centre'), cut(w, 2), part > 2)",
  "minutes ~ poly(km, wind, degree = 2)",
  "minutes ~ poly(km, wind, w, degree = 3, raw = TRUE) + polym(rider, part)",
  "minutes ~ scale(poly(km, 2)) + poly(scale(wind), 2) + scale(ns(w, 3), scale = FALSE)",
  "minutes ~ km + C(factor(bike), sum) + C(factor(area), contr.helmert) + C(factor(part), 'contr.poly') + C(factor(wet))",
  "minutes ~ km + I(as.numeric(as.POSIXct(day)) / 1e7) + I(as.POSIXct(day) > as.POSIXct('1/7/23 1:30', tz = 'Europe/Paris', format = '%d/%m/%y %H:%M'))"
)) {
  m <- fit(formula)
  # R prints a term in its own spelling, and Plumbline as it was written.
  plain(paste("habit:", formula), deparse1(formula(m)), m = m)
}

with_rows <- function(formula, subset = NULL, weights = NULL) {
  given <- c(subset = subset, weights = weights)
  m <- do.call(lm, c(list(as.formula(formula), rides), lapply(given, str2lang)))
  keys <- paste0(names(given), " = ", vapply(given, toJSON, "", auto_unbox = TRUE), collapse = "\n")
  plain(paste("habit:", formula, "with", keys), formula, keys, m)
}
with_rows("minutes ~ km + bike", subset = "km^2 > 50 & bike != 'cargo' | wet & bike == 'city'")
with_rows("minutes ~ km", weights = "1 / km^2")
with_rows("minutes ~ km", subset = "climb > 100", weights = "ifelse(wet, 2, w)")
with_rows("minutes ~ km", subset = "wind > 0", weights = "1 / wind")
with_rows("minutes ~ poly(km, 2) + cut(wind, 3) + ns(w, 2)", subset = "area %in% c('Est', 'centre')")
with_rows("minutes ~ I(km - median(km))", subset = "km > median(km)", weights = "w / mean(w)")
