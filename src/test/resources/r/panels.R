# Records R's answers for time series, clusters, absorbed effects and instruments. All data is generated,
# but for grunfeld.csv: Grunfeld's (1958) investment data, from the package AER.
# Run from this folder: Rscript panels.R, and then panels.py
# Needs Debian's r-base-core, r-cran-aer, r-cran-car, r-cran-jsonlite, r-cran-lmtest, r-cran-mass and r-cran-sandwich.
invisible(Sys.setlocale("LC_COLLATE", "C"))
suppressMessages({ library(jsonlite); library(AER); library(MASS) })

generate <- function(workers, years, firms, moves, kept) {
  p <- expand.grid(year = seq_len(years), worker = seq_len(workers))
  moved <- p$year == 1 | runif(nrow(p)) < moves
  p$firm <- sample(firms, nrow(p), TRUE)[cummax(seq_len(nrow(p)) * moved)]
  p <- p[sample(nrow(p), kept * nrow(p)), ]
  n <- nrow(p)
  skill <- rnorm(workers)[p$worker]
  pay <- rnorm(firms)[p$firm]
  shock <- rnorm(n)
  within(p, {
    x <- round(rnorm(n) + skill / 2 + pay / 2, 3)
    z <- round(rnorm(n) + year / 5, 3)
    z2 <- round(rnorm(n), 3)
    d <- round(z + z2 / 2 + x / 3 + shock + skill, 3)
    y <- round(50 + x + d / 2 + 2 * skill + pay + sin(year) + shock * (1 + abs(x) / 2) + rnorm(n), 3)
    w <- round(runif(n, 0.2, 3), 2)
    visits <- rnbinom(n, mu = w * exp(0.5 + x / 4 + skill / 3), size = 2) * (worker > 2)
  })
}
set.seed(15)
panel <- within(generate(36, 12, 8, 0.25, 0.75), {
  id <- seq_along(y)
  region <- (firm + 1) %/% 2
  island <- firm %% 3 + 10 * (worker %% 3)
  day <- as.Date("2024-01-01") + year^2
  name <- paste0("n:", worker)
  badge <- paste0("90071992547410", 10 + worker)
  shift <- sample(c("day", "late", "night"), length(y), TRUE)
  site <- ifelse(id %% 17 == 0, NA, firm)
  tool <- ifelse(is.na(site), "awl", sample(c("file", "saw"), length(y), TRUE))
  copies <- sample(3, length(y), TRUE)
  born <- sqrt(worker)
  cost <- round(rgamma(length(y), 8, 8 / exp(1 + x / 10 + firm / 10)), 3)
  wins <- rbinom(length(y), 3, plogis(x / 2)) * (worker != 1)
  wins[worker == 2] <- 3
  tick <- sample(length(y)) - 100.5
  stamp <- as.Date("2024-01-01") + (tick + 0.5)
  drift <- round(x + as.numeric(stats::filter(rnorm(length(y)), 0.7, "recursive"))[rank(tick)], 3)
})
rownames(panel) <- NULL
write.csv(panel, "panel.csv", row.names = FALSE, na = "", quote = FALSE)
data(Grunfeld)
write.csv(subset(Grunfeld, firm != "American Steel", -value), "grunfeld.csv", row.names = FALSE)

cases <- list()
case <- function(formula, keys, ...) {
  tables <- lapply(Filter(Negate(is.null), list(...)), `rownames<-`, NULL)
  cases[[length(cases) + 1]] <<- list(formula = formula, keys = keys, tables = tables)
}
# Absorbed factors are written factor(a) here, and go first, so that what they explain is aliased.
own <- function(m) {
  terms <- names(coef(m))
  if (any(startsWith(terms, "factor("))) terms[!grepl("^(factor\\(|\\(Intercept)", terms)] else terms
}
coefficients_of <- function(m, V = vcov(m), df = m$df.residual) {
  b <- unname(coef(m)[own(m)])
  se <- unname(suppressWarnings(sqrt(diag(V)))[own(m)])
  data.frame(term = own(m), estimate = b, std_error = se, p_value = 2 * pt(-abs(b / se), df))
}
summary_of <- function(m) with(summary(m), data.frame(
  nobs = nobs(m), df_residual = m$df.residual, r_squared = r.squared, adj_r_squared = adj.r.squared, sigma = sigma,
  statistic = unname(fstatistic[1]), aic = AIC(m)))
first <- function(values) data.frame(prediction = unname(values[as.character(1:8)]))
wald <- function(m, terms, V, df) {
  b <- coef(m)[terms]
  f <- drop(b %*% solve(V[terms, terms], b)) / length(b)
  data.frame(df = length(b), statistic = f, p_value = pf(f, length(b), df, lower.tail = FALSE))
}
# With k parameters, which leave out effects that are nested in a cluster.
clustered <- function(m, by, k) vcovCL(m, by, type = "HC0") * (nobs(m) - 1) / (nobs(m) - k)
kraay <- function(m, time, lags) vcovPL(m, cluster = seq_along(time), order.by = time, lag = lags, adjust = TRUE)
repeated <- panel[rep(panel$id, panel$copies), ]

# Time.
series <- panel[order(panel$tick), ]
m <- lm(drift ~ x + shift, series)
for (lags in list(NULL, 0, 1, 150)) {
  used <- if (is.null(lags)) floor(4 * (nrow(series) / 100)^(2 / 9)) else lags
  case("drift ~ x + shift", paste("time = tick, covariance = newey-west", if (!is.null(lags)) paste(", lags =", lags)),
       coefficients = coefficients_of(m, NeweyWest(m, used, prewhite = FALSE, adjust = TRUE)), summary = data.frame(lags = used))
}
case("drift ~ x + shift", "time = tick", residuals = data.frame(durbin_watson = unname(dwtest(m)$statistic)),
     autocorrelation = data.frame(lag = 1:40, autocorrelation = acf(resid(m), 40, plot = FALSE)$acf[-1]))
m <- lm(y ~ x + day, panel, weights = w)
case("y ~ x + day", "covariance = newey-west, weights = w", coefficients = coefficients_of(m, kraay(m, panel$year, 2)))

# Clusters.
m <- lm(y ~ x + shift, panel)
for (by in list(c("worker", "year"), c("worker", "year", "firm"))) {
  V <- vcovCL(m, panel[by], type = "HC1", fix = TRUE)
  df <- min(lengths(lapply(panel[by], unique))) - 1
  case("y ~ x + shift", sprintf("cluster = [%s], tests.a = shift", toString(by)), coefficients = coefficients_of(m, V, df),
       tests = cbind(wald(m, c("shiftlate", "shiftnight"), V, df), covariance = "cluster"))
}
m <- lm(y ~ x + I(2 * x) + as.factor(region) * z, panel)
stopifnot(min(eigen(vcovCL(m, panel[c("firm", "year")], type = "HC1"))$values) < -1e-6)
V <- vcovCL(m, panel[c("firm", "year")], type = "HC1", fix = TRUE)
dimnames(V) <- dimnames(vcov(m, complete = FALSE))
case("y ~ x + I(2 * x) + as.factor(region) * z", "cluster = [firm, year]", coefficients = coefficients_of(m, V, 7))

# Absorbed effects.
absorbed <- function(formula, dummies, keys = "", m = lm(as.formula(dummies), panel)) {
  case(formula, keys, coefficients = coefficients_of(m), summary = summary_of(m), predictions = first(fitted(m)))
}
absorbed("y ~ x + shift | worker", "y ~ factor(worker) + x + shift")
absorbed("y ~ x + z | firm + name + day", "y ~ factor(worker) + factor(firm) + factor(year) + x + z")
absorbed("y ~ x | worker + island", "y ~ factor(worker) + factor(island) + x")
absorbed("y ~ x | region + worker + firm", "y ~ factor(worker) + factor(firm) + x")
absorbed("y ~ x | name + region:day", "y ~ factor(worker) + factor(paste(region, year)) + x")
absorbed("y ~ x + tool | site + I(x > 0)", "y ~ factor(site) + factor(x > 0) + x + tool")
absorbed("y ~ born + x + I(x + born + firm) + I(0 * x + 7) + z | worker + firm",
         "y ~ factor(worker) + factor(firm) + born + x + I(x + born + firm) + I(0 * x + 7) + z")
absorbed("y ~ born | worker", "y ~ factor(worker) + born")
absorbed("y ~ 1 | worker + firm", "y ~ factor(worker) + factor(firm)")
absorbed("y ~ poly(x, 2) + z:shift | worker", "y ~ factor(worker) + poly(x, 2) + z:shift")
m <- lm(y ~ factor(worker) + x + offset(z), panel)
case("y ~ x + offset(z) | worker", "", coefficients = coefficients_of(m), predictions = first(fitted(m)))

two <- "y ~ x + shift | worker + firm"
dummies <- y ~ factor(worker) + factor(firm) + x + shift
weighted <- lm(dummies, panel, weights = w)
copied <- lm(dummies, repeated)
absorbed(two, keys = "weights = w", m = weighted)
absorbed(two, keys = "weights = copies, weight-type = frequency", m = copied)
for (type in c("HC1", "HC2", "HC3")) {
  case(two, paste("weights = w, covariance =", type), coefficients = coefficients_of(weighted, vcovHC(weighted, type)))
}
case(two, "weights = copies, weight-type = frequency, covariance = HC3", coefficients = coefficients_of(copied, vcovHC(copied)))
case(two, "weights = copies, weight-type = frequency, cluster = year",
     coefficients = coefficients_of(copied, vcovCL(copied, repeated$year, type = "HC1"), 11))
case(two, "weights = w, cluster = worker", coefficients = coefficients_of(weighted, clustered(weighted, panel$worker, 3 + 8), 35))
case(two, "weights = w, time = year, covariance = newey-west, lags = 3",
     coefficients = coefficients_of(weighted, kraay(weighted, panel$year, 3)))
m <- lm(dummies, panel)
effects <- lm(y ~ factor(worker) + factor(firm), panel)
case(two, "tests { a = shift, b = \". ~ x\" }, observations = true, report = true",
     tests = wald(m, c("shiftlate", "shiftnight"), vcov(m), m$df.residual)[c(1, 1), ],
     anova = with(anova(m)[3:5, ], data.frame(df = Df, sum_sq = `Sum Sq`, statistic = `F value`)),
     summary = data.frame(within_r_squared = 1 - deviance(m) / deviance(effects)),
     effects = data.frame(level = as.character(c(1:36, 1:8)), estimate = unname(c(coef(m)[1] + c(0, coef(m)[2:36]), 0, coef(m)[37:43]))),
     observations = head(data.frame(residual = resid(m), leverage = hatvalues(m), cooks_distance = cooks.distance(m), student_residual = rstudent(m)), 8))
both <- lapply(list(m, update(m, d ~ .)), function(one) coefficients_of(one, vcovHC(one, "HC1")))
case("cbind(y, d) ~ x + shift | worker + firm", "covariance = HC1", coefficients = do.call(rbind, both))
m <- lm(y ~ factor(worker) + x, panel)
case("y ~ x | worker", "covariance = HC3", coefficients = coefficients_of(m, vcovHC(m)))
m <- lm(y ~ factor(worker) + factor(year) + x, panel)
case("y ~ x | worker + year", "cluster = [worker, year]", coefficients = coefficients_of(m, clustered(m, panel[c("worker", "year")], 2), 11))
m <- lm(dummies, subset(panel, id %% 5 != 0))
test <- subset(panel, id %% 5 == 0)
case(two, "holdout = \"id % 5 = 0\"", coefficients = coefficients_of(m), holdout = data.frame(mse = mean((test$y - predict(m, test))^2)))

# Families.
generalized <- function(formula, keys, m, V = vcov(m), df = m$df.residual) {
  case(formula, keys, coefficients = coefficients_of(m, V, df), predictions = first(fitted(m)),
       summary = data.frame(nobs = nobs(m), rows_separated = nrow(panel) - nobs(m), df_residual = m$df.residual, deviance = deviance(m),
                            null_deviance = m$null.deviance))
}
# R stops on the deviance, so it is restarted until the coefficients stand still too.
settled <- function(formula, family, data) {
  m <- glm(formula, family, data)
  for (i in 1:30) m <- do.call(glm, list(formula, family, data, etastart = m$linear.predictors))
  m
}
seen <- subset(panel, ave(visits, worker) > 0)
dummies <- visits ~ factor(worker) + factor(firm) + x + offset(log(w))
counts <- "visits ~ x + offset(log(w)) | worker + firm"
m <- settled(dummies, poisson, seen)
generalized(counts, "family = poisson, report = true", m, df = Inf)
generalized(counts, "family = poisson, covariance = HC3", m, vcovHC(m), Inf)
generalized(counts, "family = poisson, cluster = worker", m, clustered(m, seen$worker, 1 + 8), length(unique(seen$worker)) - 1)
generalized(counts, "family = quasipoisson", settled(dummies, quasipoisson, seen))
generalized("visits ~ 1 | worker + firm", "family = poisson", settled(visits ~ factor(worker) + factor(firm), poisson, seen), df = Inf)
aliased <- coefficients_of(m, df = Inf)
case("visits ~ born + x + offset(log(w)) | worker + firm", "family = poisson, tests.a = \". ~ . - x\"",
     coefficients = rbind(data.frame(term = "born", estimate = NA, std_error = NA, p_value = NA), aliased),
     tests = data.frame(df = 1, statistic = deviance(settled(update(dummies, . ~ . - x), poisson, seen)) - deviance(m)))
theta <- 2
for (i in 1:12) {
  m <- settled(dummies, negative.binomial(theta), seen)
  theta <- c(theta.ml(seen$visits, fitted(m), limit = 100, eps = 1e-12))
}
generalized(counts, "family = negative-binomial", m, vcov(m, dispersion = 1), Inf)
tweedie <- quasi("log", list(
  name = "tweedie", varfun = function(mu) mu^1.5, validmu = function(mu) all(mu > 0), initialize = expression(mustart <- y + 0.1),
  dev.resids = function(y, mu, wt) 4 * wt * (sqrt(y) - sqrt(mu))^2 / sqrt(mu)))
generalized("visits ~ x | worker + firm", "family = tweedie, variance-power = 1.5", settled(visits ~ factor(worker) + factor(firm) + x, tweedie, seen))
varied <- subset(panel, ave(wins, worker) %% 3 != 0)
for (link in c("logit", "probit")) {
  generalized("cbind(wins, 3 - wins) ~ x | worker + firm", paste("family = binomial, link =", link),
              settled(cbind(wins, 3 - wins) ~ factor(worker) + factor(firm) + x, binomial(link), varied), df = Inf)
}
dummies <- cost ~ factor(worker) + factor(firm) + x
generalized("cost ~ x | worker + firm", "family = gamma", settled(dummies, Gamma, panel))
generalized("cost ~ x | worker + firm", "family = inverse-gaussian, link = log", settled(dummies, inverse.gaussian("log"), panel))
generalized("cost ~ x | worker + firm", "link = log", settled(dummies, gaussian("log"), panel))

# Instruments.
instrumented <- function(formula, keys, m, V = vcov(m), df = m$df.residual) {
  s <- summary(m, diagnostics = TRUE)
  case(formula, keys, coefficients = coefficients_of(m, V, df), predictions = first(fitted(m)),
       summary = data.frame(sigma = s$sigma, df_residual = m$df.residual, r_squared = s$r.squared),
       instruments = data.frame(df = s$diagnostics[, "df1"], statistic = s$diagnostics[, "statistic"], row.names = NULL))
}
iv <- "y ~ x + shift | d ~ z + z2"
m <- ivreg(y ~ x + shift + d | x + shift + z + z2, data = panel)
instrumented(iv, "solver = gram, report = true", m)
for (type in c("HC1", "HC2", "HC3")) instrumented(iv, paste("covariance =", type), m, vcovHC(m, type))
instrumented(iv, "cluster = worker", m, vcovCL(m, panel$worker, type = "HC1"), 35)
instrumented(iv, "time = year, covariance = newey-west", m, kraay(m, panel$year, 2))
case(iv, "tests.a = shift", tests = wald(m, c("shiftlate", "shiftnight"), vcov(m), m$df.residual),
     first_stage = coefficients_of(lm(d ~ x + shift + z + z2, panel)))
m <- ivreg(y ~ x + shift + d | x + shift + z + z2, data = panel, weights = w)
instrumented(iv, "weights = w", m)
instrumented(iv, "weights = w, covariance = HC1", m, vcovHC(m, "HC1"))
instrumented(iv, "weights = copies, weight-type = frequency", ivreg(y ~ x + shift + d | x + shift + z + z2, data = repeated))
# Without an intercept AER's Sargan statistic is negative here, since it centres only the total sum of squares.
m <- ivreg(y ~ 0 + x + d | 0 + x + z + z2, data = panel)
tests <- summary(m, diagnostics = TRUE)$diagnostics[, "statistic"]
tests["Sargan"] <- nobs(m) * summary(lm(resid(m) ~ 0 + x + z + z2, panel))$r.squared
case("y ~ 0 + x | d ~ z + z2", "", coefficients = coefficients_of(m), instruments = data.frame(statistic = tests))
instrumented("y ~ 1 | d ~ z", "", ivreg(y ~ d | z, data = panel))
instrumented("y ~ x | d + d:x ~ z + z:x + shift", "", ivreg(y ~ x + d + d:x | x + z + z:x + shift, data = panel))
instrumented("y ~ x | cut(d, c(-99, 0, 2, 99)) ~ poly(z, 2) + z2", "", ivreg(y ~ x + cut(d, c(-99, 0, 2, 99)) | x + poly(z, 2) + z2, data = panel))
m <- ivreg(y ~ factor(worker) + factor(firm) + x + d | factor(worker) + factor(firm) + x + z + z2, data = panel)
iv <- "y ~ x | worker + firm | d ~ z + z2"
instrumented(iv, "report = true", m)
instrumented("y ~ x | worker + firm | d ~ born + z + z2", "covariance = HC3", m, vcovHC(m, "HC3"))
instrumented(iv, "cluster = worker", m, clustered(m, panel$worker, 2 + 8), 35)

write_lines <- function(items, file) {
  writeLines(c("[", paste0(vapply(items, toJSON, "", auto_unbox = TRUE, digits = I(15), na = "null"),
                           c(rep(",", length(items) - 1), "")), "]"), file)
}
write_lines(cases, "panels.json")

# Random unbalanced panels, with singletons, and some with so few moves that they fall apart.
random <- do.call(rbind, lapply(1:8, function(k) {
  cbind(panel = k, generate(sample(20:45, 1), sample(4:8, 1), sample(4:12, 1), c(0.03, 0.4)[1 + (k > 3)], runif(1, 0.45, 0.9)))
}))
write.csv(random, "random-panels.csv", row.names = FALSE, quote = FALSE)
cases <- list()
each <- function(answer) do.call(rbind, unname(lapply(split(random, random$panel), answer)))
case("y ~ x + z | worker + firm", "weights = w",
     coefficients = each(function(p) coefficients_of(lm(y ~ factor(worker) + factor(firm) + x + z, p, weights = w))),
     summary = each(function(p) summary_of(lm(y ~ factor(worker) + factor(firm) + x + z, p, weights = w))))
case("y ~ x + z | worker + firm:year", "",
     coefficients = each(function(p) coefficients_of(lm(y ~ factor(worker) + factor(paste(firm, year)) + x + z, p))[1:2]))
case("y ~ x | d ~ z + z2", "", coefficients = each(function(p) coefficients_of(ivreg(y ~ x + d | x + z + z2, data = p))))
# The rows that the effects separate are those whose means drift to an end of their range. The rest are fitted again.
separated <- function(response, family) {
  fit <- function(p) {
    p$X <- model.matrix(~ factor(worker) + factor(firm), p)
    p$X <- with(qr(p$X), p$X[, pivot[seq_len(rank)]])
    suppressWarnings(glm(as.formula(paste(response, "~ 0 + X + z")), family, p, epsilon = 1e-11, maxit = 100))
  }
  fits <- lapply(split(random, random$panel), function(p) {
    m <- fit(p)
    m <- fit(p[m$family$variance(fitted(m)) > 1e-6, ])
    m <- glm(m$formula, family, m$data, start = coef(m))
    cbind(subset(coefficients_of(m, df = Inf), term == "z"), nobs = nobs(m), df_residual = m$df.residual)
  })
  all <- do.call(rbind, fits)
  case(paste(response, "~ z | worker + firm"), paste("family =", family), coefficients = all[1:4], summary = all[5:6])
}
separated("visits", "poisson")
separated("cbind(pmin(visits, 2), 2 - pmin(visits, 2))", "binomial")
write_lines(cases, "random-panels.json")
