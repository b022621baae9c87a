# Records R's answers for the tests, on generated data. Run from this folder: Rscript record.R
# Needs Debian's r-base-core, r-cran-car, r-cran-glmnet, r-cran-jsonlite, r-cran-lmtest and r-cran-sandwich.
invisible(Sys.setlocale("LC_COLLATE", "C"))
Sys.setenv(TZ = "UTC")
suppressMessages({ library(jsonlite); library(splines); library(sandwich); library(car); library(lmtest); library(glmnet) })

set.seed(11)
n <- 240
rides <- data.frame(
  id = seq_len(n), km = round(runif(n, 1, 30), 2), wind = round(rnorm(n), 2),
  bike = sample(c("cargo", "city", "gravel", "racer"), n, TRUE), area = sample(c("Est", "centre", "été"), n, TRUE),
  wet = runif(n) < 0.3, day = as.Date("2023-01-01") + sample(0:700, n, TRUE), rider = sample(18, n, TRUE),
  w = round(runif(n, 0.2, 3), 2), copies = sample(0:3, n, TRUE), part = sample(5, n, TRUE))
rides$effort <- c("low", "medium", "high")[findInterval(rides$km + 6 * rnorm(n), c(10, 20)) + 1]
rides$minutes <- round(with(rides, 8 + 3 * km + 2 * wind + 4 * (bike == "cargo") + 3 * wet + rider / 4 +
                              rnorm(n, sd = 1 + km / 8)), 2)
rides$pulse <- round(with(rides, 110 + km / 2 + 0.3 * minutes + rnorm(n, sd = 5)), 1)
rides$climb <- ifelse(runif(n) < 0.15, NA, round(rides$km * 9 + rnorm(n, sd = 30)))
# A level that sorts first, and that only incomplete rows have.
rides$tyre <- ifelse(is.na(rides$climb), "bald", sample(c("knobbly", "slick"), n, TRUE))
write.csv(rides, "rides.csv", row.names = FALSE, na = "", fileEncoding = "UTF-8")

cases <- list()
case <- function(name, formula, keys = "", ...) {
  cases[[length(cases) + 1]] <<- list(name = name, formula = formula, keys = keys, tables = list(...))
}
fit <- function(formula, data = rides, ...) {
  model <- do.call(lm, list(formula = as.formula(formula), data = data, ...))
  model
}
coefficients_of <- function(m, V = vcov(m, complete = FALSE), df = m$df.residual, level = 0.95) {
  b <- coef(m)
  se <- unname(sqrt(diag(V))[names(b)])
  half <- qt((1 + level) / 2, df) * se
  data.frame(term = names(b), estimate = unname(b), std_error = se, statistic = unname(b) / se,
             p_value = 2 * pt(-abs(unname(b) / se), df), conf_low = unname(b) - half, conf_high = unname(b) + half,
             aliased = unname(is.na(b)))
}
summary_of <- function(m) {
  s <- summary(m)
  f <- if (is.null(s$fstatistic)) rep(NA, 3) else unname(s$fstatistic)
  data.frame(nobs = nobs(m), rank = m$rank, df_residual = m$df.residual, r_squared = s$r.squared,
             adj_r_squared = s$adj.r.squared, sigma = s$sigma, rss = deviance(m), statistic = f[1],
             p_value = pf(f[1], f[2], f[3], lower.tail = FALSE), log_lik = as.numeric(logLik(m)), aic = AIC(m), bic = BIC(m))
}
anova_of <- function(m) with(anova(m), data.frame(term = rownames(anova(m)), df = Df, sum_sq = `Sum Sq`,
                                                  statistic = `F value`, p_value = `Pr(>F)`))
drop_one_of <- function(m) {
  d <- drop1(m, test = "F")[-1, ]
  data.frame(term = rownames(d), df = d$Df, sum_sq = ifelse(d$Df == 0, 0, d$`Sum of Sq`), statistic = d$`F value`, p_value = d$`Pr(>F)`)
}
plain <- function(name, formula, keys = "", m = fit(formula)) {
  case(name, formula, keys, coefficients = coefficients_of(m), summary = summary_of(m), anova = anova_of(m))
}
source("fits.R")
source("inference.R")
source("shrinkage.R")
source("habits.R")
writeLines(c("[", paste0(vapply(cases, toJSON, "", auto_unbox = TRUE, digits = I(15), na = "null"),
                         c(rep(",", length(cases) - 1), "")), "]"), "cases.json")
source("designs.R")
