# Part of record.R: plain fits and the formula language.
plain("numbers", "minutes ~ km + wind")
plain("factors", "minutes ~ km * bike + area + wet")
plain("no intercept", "minutes ~ 0 + km + wind")
plain("cell means", "minutes ~ 0 + bike:area")
plain("intercept only", "minutes ~ 1")
plain("dot", "minutes ~ . - id - day - tyre - pulse")
plain("missing values", "minutes ~ climb + wind")
plain("level of incomplete rows only", "minutes ~ tyre + climb")
plain("undefined values", "minutes ~ log(wind + 0.005)", m = suppressWarnings(fit("minutes ~ log(wind + 0.005)")))
plain("collinear", "minutes ~ km + I(km/3 + 1) + wind + I(km - wind) + wet")
plain("constant column", "minutes ~ I(0 * km + 0.1) + km + I(km > 0)")
plain("empty cells", "minutes ~ bike * factor(rider)")
plain("functions", "log(minutes) ~ sqrt(km) + I(-wind^2) + log(km, 2) + I(id%%7) + I((id - 99)%/%50) + round(w, 1) + pmax(wind, 0)")
plain("logic", "minutes ~ I(km > 10 & !wet) + ifelse(bike == \"city\", km, 0) + I(rider %in% c(1, 2, 3)) + is.na(climb)")
plain("logical response", "wet ~ km", m = fit("as.numeric(wet) ~ km"))
plain("dates", "minutes ~ day + I(day >= \"2024-01-01\")")
plain("nested transforms", "scale(minutes) ~ poly(scale(km), 3) + ns(log(km + w), df = 3)")
plain("splines of a gappy column", "minutes ~ bs(climb, df = 6) + scale(wind)")
plain("factor functions", "minutes ~ relevel(factor(rider), ref = \"10\") + ordered(part)")

plain("statistics", "minutes ~ I((km - mean(km))/sd(km)) + log(wind - min(wind) + 1) + ifelse(is.na(climb), mean(climb, na.rm = TRUE), climb)")
plain("intervals", "minutes ~ cut(km, c(2, 10, 12.25, Inf)) + cut(id, c(1, 100, 240), include.lowest = TRUE, right = FALSE) + cut(100 * pulse, c(-Inf, 13000, 1e+06))")
plain("labels", "minutes ~ factor(part, levels = c(3, 1, 2, 4), labels = c(\"c\", \"a\", \"b\", \"b\"))")

part_of <- function(code) function(d) as.integer(format(d, code))
year <- part_of("%Y"); month <- part_of("%m"); yday <- part_of("%j"); wday <- function(d) part_of("%w")(d) + 1
plain("parts of dates", "minutes ~ year(day) + factor(month(day)) + yday(day) + factor(wday(day))")
fourier <- function(x, period, k) {
  angles <- outer(2 * pi * as.numeric(x) / period, rep(1:k, each = 2))
  waves <- ifelse(col(angles) %% 2 == 1, sin(angles), cos(angles))
  `colnames<-`(waves, paste0(c("sin", "cos"), rep(1:k, each = 2)))
}
plain("fourier", "minutes ~ fourier(day, 365.25, 2)")

f <- "minutes ~ wind + offset(3 * km)"
case("offset", f, coefficients = coefficients_of(fit(f)), summary = summary_of(fit("I(minutes - 3 * km) ~ wind")))
f <- "minutes ~ bike * km"
plain("reference level", f, "factors.bike.reference = gravel", fit(f, transform(rides, bike = relevel(factor(bike), "gravel"))))
plain("sum contrasts", f, "factors.bike.contrasts = sum", fit(f, contrasts = list(bike = "contr.sum")))
plain("helmert contrasts", f, "factors.bike.contrasts = helmert", fit(f, contrasts = list(bike = "contr.helmert")))
ranked <- transform(rides, effort = ordered(effort, c("low", "medium", "high")))
plain("polynomial contrasts", "minutes ~ effort * wet", "factors.effort { levels = [low, medium, high], contrasts = polynomial }",
      fit("minutes ~ effort * wet", ranked))
plain("many polynomial contrasts", "minutes ~ rider", "factors.rider.contrasts = polynomial",
      fit("minutes ~ rider", transform(rides, rider = ordered(rider))))
plain("scored response", "effort ~ km", "factors.effort.scores = [low, medium, high]",
      fit("effort ~ km", transform(ranked, effort = as.integer(effort) - 1)))
plain("scored predictor", "minutes ~ effort", "factors.effort.scores { low = 1, medium = 2.5, high = 7 }",
      fit("minutes ~ effort", transform(ranked, effort = c(1, 2.5, 7)[effort])))

f <- "minutes ~ km + wind + w + pulse + rider"
m <- fit(f, rides[1:4, ])
case("fewer rows than columns", f, "data.query = \"select * from data where id <= 4\"",
     coefficients = data.frame(term = names(coef(m)), estimate = unname(coef(m)), std_error = NA, aliased = unname(is.na(coef(m)))),
     summary = data.frame(rank = 4, df_residual = 0, r_squared = 1, sigma = NA, statistic = NA))

f <- "minutes ~ poly(km, 2) + ns(wind, df = 3) + bike"
train <- rides[rides$id <= 160, ]; test <- rides[rides$id > 160, ]
m <- fit(f, train)
e <- test$minutes - predict(m, test)
case("holdout", f, "holdout = \"id > 160\"", coefficients = coefficients_of(m),
     holdout = data.frame(nobs = 80, mse = mean(e^2), rmse = sqrt(mean(e^2)), mae = mean(abs(e)),
                          r_squared = 1 - sum(e^2) / sum((test$minutes - mean(test$minutes))^2),
                          baseline_mse = mean((test$minutes - mean(train$minutes))^2)))

# Predictions for all rows from the short rides alone, so that the bases extrapolate.
for (f in c("minutes ~ ns(km, df = 4) + scale(wind) + bike + offset(w)", "minutes ~ bs(km, df = 5) + poly(wind, 2):wet + climb")) {
  m <- fit(f, rides[rides$km > 4 & rides$km < 25, ])
  mean <- suppressWarnings(predict(m, rides, interval = "confidence", se.fit = TRUE))
  one <- suppressWarnings(predict(m, rides, interval = "prediction"))
  scheffe <- sqrt(m$rank * qf(0.95, m$rank, m$df.residual)) * mean$se.fit
  case(paste("predictions of", f), f, "data.query = \"select * from data where km > 4 and km < 25\"",
       predictions = data.frame(id = rides$id, prediction = one[, 1], conf_low = mean$fit[, 2], conf_high = mean$fit[, 3],
                                pred_low = one[, 2], pred_high = one[, 3], band_low = one[, 1] - scheffe,
                                band_high = one[, 1] + scheffe, row.names = NULL)[1:60, ])
}
