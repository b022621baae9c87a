# Part of record.R: tests, robust errors, weights and diagnostics.
for (f in c("minutes ~ km + wind + bike * area", "minutes ~ 0 + bike + poly(km, 2)", "minutes ~ km + wet + I(2 * km) + bike")) {
  case(paste("drop one from", f), f, drop_one = drop_one_of(fit(f)))
}

f <- "minutes ~ poly(km, 2) + wind + bike * wet"
m <- fit(f)
nested <- function(name, smaller) with(anova(fit(smaller), m)[2, ], data.frame(name, df = Df, df_residual = Res.Df, statistic = F, p_value = `Pr(>F)`))
wald <- function(name, m, L, rhs, ...) with(linearHypothesis(m, L, rhs, ...)[2, ], data.frame(name, df = Df, df_residual = Res.Df, statistic = F, p_value = `Pr(>F)`))
pick <- function(...) { w <- c(...); replace(0 * coef(m), names(w), w) }
L <- rbind(pick(bikecity = 1, bikeracer = -1), pick(wind = 2, "poly(km, 2)2" = 0.5), pick("(Intercept)" = 1, "bikecity:wetTRUE" = -1))
equations <- "\"bikecity = bikeracer; 2 * wind + poly(km,2)2 / 2 = 4; (Intercept) - 50 = bikecity:wetTRUE; 3 bikeracer = 3 bikecity\""
case("tests", f, paste("tests { a = \"minutes ~ km + bike\", b = \". ~ . - bike:wet\", c = \"minutes ~ 0 + wet:bike\", d =", equations, "}"),
     tests = rbind(nested("a", "minutes ~ km + bike"), nested("b", "minutes ~ poly(km, 2) + wind + bike + wet"),
                   nested("c", "minutes ~ 0 + wet:bike"), wald("d", m, L, c(0, 4, 50))),
     coefficients = coefficients_of(m))
case("robust test", f, paste("covariance = HC3, tests.d =", equations), tests = wald("d", m, L, c(0, 4, 50), vcov. = vcovHC(m, "HC3")))
case("level", f, "level = 0.8", coefficients = coefficients_of(m, level = 0.8))

f <- "minutes ~ km + bike + climb"
copied <- rides[rep(seq_len(n), rides$copies), ]
weightings <- list(
  list(name = "unweighted", keys = "", m = fit(f)),
  list(name = "precision", keys = "weights = w", m = fit(f, weights = rides$w)),
  list(name = "zero weights", keys = "weights = copies", m = fit(f, rides[rides$copies > 0, ], weights = rides$copies[rides$copies > 0])),
  list(name = "frequency", keys = "weights = copies, weight-type = frequency", m = fit(f, copied)))
for (v in weightings) {
  m <- v$m
  used <- rides[as.integer(sub("\\..*", "", names(resid(m)))), ]
  case(v$name, f, v$keys, coefficients = coefficients_of(m), summary = summary_of(m), anova = anova_of(m), drop_one = drop_one_of(m))
  for (type in paste0("HC", 0:3)) {
    case(paste(v$name, type), f, paste0("covariance = ", type, "\n", v$keys), coefficients = coefficients_of(m, vcovHC(m, type)))
  }
  case(paste(v$name, "clustered"), f, paste0("covariance = cluster, cluster = rider\n", v$keys),
       coefficients = coefficients_of(m, vcovCL(m, used$rider, type = "HC1"), df = 17), summary = data.frame(clusters = 18))
  rows <- data.frame(id = used$id, prediction = fitted(m), residual = resid(m), leverage = hatvalues(m), sigma_without = lm.influence(m)$sigma,
                     cooks_distance = cooks.distance(m), std_residual = rstandard(m), student_residual = rstudent(m), row.names = NULL)
  rows <- `rownames<-`(rows[!duplicated(rows$id), ], NULL)
  e <- weighted.residuals(m)
  moment <- function(k) mean((e - mean(e))^k)
  skewness <- moment(3) / moment(2)^1.5; kurtosis <- moment(4) / moment(2)^2
  jb <- length(e) / 6 * (skewness^2 + (kurtosis - 3)^2 / 4)
  bp <- if (is.null(weights(m))) unname(bptest(m)$statistic) else length(e) * summary(lm(e^2 ~ model.matrix(m)))$r.squared
  q <- unname(quantile(e))
  case(paste(v$name, "diagnostics"), f, paste0("observations = true\n", v$keys), observations = head(rows, 40),
       influential = `rownames<-`(head(rows[order(-rows$cooks_distance), c("id", "cooks_distance")], 20), NULL),
       residuals = data.frame(min = q[1], q1 = q[2], median = q[3], q3 = q[4], max = q[5], skewness, kurtosis, jarque_bera = jb,
                              jarque_bera_p_value = pchisq(jb, 2, lower.tail = FALSE), breusch_pagan = bp,
                              breusch_pagan_p_value = pchisq(bp, m$rank - 1, lower.tail = FALSE)))
}
f <- "minutes ~ poly(km, 2) + ns(wind, df = 3) + scale(w)"
plain("transforms under frequency weights", f, "weights = copies, weight-type = frequency", fit(f, copied))

f <- "pulse ~ km + minutes + wind + w"
m <- fit(f)
X <- model.matrix(m)
s <- svd(scale(X[, -1]) * sqrt(n / (n - 1)))
directions <- apply(s$v, 2, function(v) v * sign(v[which.max(abs(v))]))
R <- qr.R(m$qr)
case("collinearity", f,
     coefficients = data.frame(term = colnames(X), vif = c(NA, unname(vif(m))),
                               std_estimate = c(NA, unname(coef(m)[-1] * apply(X[, -1], 2, sd) / sd(rides$pulse)))),
     summary = data.frame(condition_number = s$d[1] / s$d[4], tss = sum((rides$pulse - mean(rides$pulse))^2), ess = sum((fitted(m) - mean(fitted(m)))^2)),
     spectrum = data.frame(component = 1:4, singular_value = s$d, variance_share = s$d^2 / sum(s$d^2)),
     directions = data.frame(component = rep(1:4, each = 4), term = colnames(X)[-1], loading = c(directions)),
     orthogonalization = data.frame(term = colnames(X), length = unname(abs(diag(R))), coefficient = unname(effects(m)[1:5] / diag(R))))

both <- fit("cbind(minutes, pulse) ~ km + bike")
S <- crossprod(resid(both)) / both$df.residual
each <- function(table) do.call(rbind, lapply(c("minutes", "pulse"), function(y) cbind(response = y, table(fit(paste(y, "~ km + bike"))))))
case("two responses", "cbind(minutes, pulse) ~ km + bike", coefficients = each(coefficients_of), summary = each(summary_of), anova = each(anova_of),
     residual_covariance = data.frame(response = rep(colnames(S), each = 2), other = colnames(S), covariance = c(S), correlation = c(cov2cor(S))))
case("two responses, clustered", "cbind(minutes, pulse) ~ km + bike", "cluster = rider",
     coefficients = each(function(m) coefficients_of(m, vcovCL(m, rides$rider, type = "HC1"), df = 17)))

shortest <- function(name, f, rows) {
  X <- model.matrix(as.formula(f), rides[seq_len(rows), ])
  case(name, f, sprintf("rank-deficient = minimum-norm, data.query = \"select * from data where id <= %d\"", rows),
       coefficients = data.frame(term = colnames(X), estimate = c(MASS::ginv(X) %*% rides$minutes[seq_len(rows)])))
}
shortest("minimum norm", "minutes ~ km + I(2 * km + 3) + wind + bike:area", n)
shortest("minimum norm with more columns than rows", "minutes ~ (km + wind + w + rider)^2", 4)
