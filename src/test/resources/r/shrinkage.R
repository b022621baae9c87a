# Part of record.R: shrinkage and selection. Every fold is refitted from its rows.
f <- "minutes ~ km + pulse + wind + bike + wet + rider"
X <- model.matrix(as.formula(f), rides)[, -1]
y <- rides$minutes

# Each solver takes centred, scaled columns that are multiplied by the roots of the weights.
ridge <- function(Z, y, W, lambda) solve(crossprod(Z) + diag(lambda, ncol(Z)), crossprod(Z, y))
pcr <- function(Z, y, W, k) with(svd(Z), v[, 1:k, drop = FALSE] %*% (crossprod(u[, 1:k], y) / d[1:k]))
net <- function(alpha) function(Z, y, W, lambda) {
  # glmnet finds the signs of the equivalent lasso, and they give the exact solution.
  A <- rbind(Z, diag(sqrt(W * lambda * (1 - alpha)), ncol(Z)))
  signs <- sign(as.numeric(glmnet(A, c(y, rep(0, ncol(Z))), lambda = lambda * alpha * W / nrow(A), standardize = FALSE,
                                  intercept = FALSE, thresh = 1e-16)$beta))
  on <- signs != 0
  if (any(on)) signs[on] <- solve(crossprod(A[, on]), crossprod(Z[, on], y) - W * lambda * alpha * signs[on])
  signs
}
bounded <- function(Z, y, W, t) net(1)(Z, y, W, uniroot(function(l) sum(abs(net(1)(Z, y, W, l))) - t, c(1e-3, 30), tol = 1e-14)$root)
shrunk <- function(solver, value, rows = seq_len(n), w = rep(1, n), standardize = TRUE, intercept = TRUE) {
  w <- w[rows]
  mean <- colSums(X[rows, ] * w) / sum(w)
  deviation <- if (standardize) sqrt(colSums(sweep(X[rows, ], 2, mean)^2 * w) / sum(w)) else rep(1, ncol(X))
  level <- intercept * weighted.mean(y[rows], w)
  b <- c(solver(scale(X[rows, ], intercept * mean, deviation) * sqrt(w), (y[rows] - level) * sqrt(w), sum(w), value)) / deviation
  unname(c(level - intercept * sum(b * mean), b))
}
estimates <- function(b) data.frame(term = c("(Intercept)", colnames(X)), estimate = b, std_error = NA, p_value = NA)
validated <- function(errors, w = rep(1, n)) {
  by_fold <- t(sapply(1:5, function(k) { out <- rides$part == k; colSums(w[out] * errors(which(!out))[out, ]^2) / sum(w[out]) }))
  share <- tapply(w, rides$part, sum) / sum(w)
  mse <- colSums(c(share) * by_fold)
  data.frame(cv_mse = mse, cv_std_error = sqrt(colSums(c(share) * sweep(by_fold, 2, mse)^2) / 4))
}
chosen <- function(cv, rule) with(cv, if (rule == "cv") which.min(cv_mse) else which(cv_mse <= (cv_mse + cv_std_error)[which.min(cv_mse)])[1])
path_case <- function(method, key, solver, values, rule, weights = FALSE, keys = "") {
  w <- if (weights) rides$w else rep(1, n)
  cv <- validated(function(rows) y - cbind(1, X) %*% sapply(values, function(v) shrunk(solver, v, rows, w)), w)
  along <- sapply(values, function(v) shrunk(solver, v, w = w))
  case(paste(method, "by", key, rule, if (weights) "weighted"), f,
       sprintf("method = %s, %s = [%s], folds = part, criterion = %s\n%s\n%s", method, key, toString(values), rule, if (weights) "weights = w" else "", keys),
       coefficients = estimates(along[, chosen(cv, rule)]),
       path = cbind(cv, rss = colSums(w * (y - cbind(1, X) %*% along)^2), selected = seq_along(values) == chosen(cv, rule)),
       path_coefficients = data.frame(step = c(col(along)), estimate = c(along)))
}
path_case("ridge", "lambda", ridge, c(100, 20, 8, 1, 0), "cv")
path_case("ridge", "lambda", ridge, c(100, 20, 8, 1), "cv-1se", weights = TRUE)
path_case("lasso", "lambda", net(1), c(40, 3, 1, 0.3, 0.05), "cv-1se")
path_case("lasso", "lambda", net(1), c(3, 1, 0.3, 0.05), "cv", weights = TRUE)
path_case("lasso", "bound", bounded, c(10, 25, 29), "cv")
path_case("elastic-net", "lambda", net(0.3), c(3, 0.5, 0.01), "cv", keys = "alpha = 0.3")
path_case("pcr", "components", pcr, c(2, 5, 7, 8), "cv")
case("unscaled lasso", f, "method = lasso, lambda = 0.7, standardize = false", coefficients = estimates(shrunk(net(1), 0.7, standardize = FALSE)))
few <- unique(c(match(unique(rides$bike), rides$bike), match(c(TRUE, FALSE), rides$wet)))
case("ridge with more columns than rows", f, sprintf("method = ridge, lambda = 2, data.query = \"select * from data where id in (%s)\"", toString(few)),
     coefficients = estimates(shrunk(ridge, 2, few)))
Z <- scale(X) * sqrt(n / (n - 1))
df <- sum(diag(Z %*% solve(crossprod(Z) + diag(30, ncol(Z)), t(Z))))
e <- y - cbind(1, X) %*% shrunk(ridge, 30)
case("ridge's degrees of freedom", f, "method = ridge, lambda = 30", path = data.frame(df, gcv = mean(e^2) / (1 - (df + 1) / n)^2),
     summary = data.frame(r_squared = 1 - sum(e^2) / sum((y - mean(y))^2), p_value = NA))
e <- (y - cbind(1, X) %*% shrunk(net(1), 0.5, 1:160))[161:n]
case("lasso with a holdout", f, "method = lasso, lambda = 0.5, holdout = \"id > 160\"", holdout = data.frame(mse = mean(e^2), mae = mean(abs(e))))
X <- X[, 1:3]
case("ridge with no intercept", "minutes ~ 0 + km + pulse + wind", "method = ridge, lambda = 5",
     coefficients = data.frame(term = colnames(X), estimate = shrunk(ridge, 5, intercept = FALSE)[-1]))

f <- "minutes ~ km + wind + w + bike + area + wet + rider + km:wet + wind:area + km:bike"
labels <- attr(terms(as.formula(f)), "term.labels")
model_of <- function(terms, rows = seq_len(n)) fit(reformulate(c("1", labels[labels %in% terms]), "minutes"), rides[rows, ])
stepped <- function(name, job, first, ...) {
  found <- step(first, trace = 0, ...)
  m <- model_of(labels[sapply(strsplit(labels, ":"), function(v) any(sapply(strsplit(attr(terms(found), "term.labels"), ":"), setequal, v)))])
  case(name, f, job, coefficients = coefficients_of(m), summary = summary_of(m))
}
stepped("stepwise", "method = stepwise", fit(f))
stepped("backward by BIC", "method = backward, criterion = bic", fit(f), direction = "backward", k = log(n))
stepped("forward by Cp", "method = forward, criterion = cp", fit("minutes ~ 1"), scope = as.formula(f), direction = "forward", scale = summary(fit(f))$sigma^2)
m <- fit(f)
repeat {
  d <- drop1(m, test = "F")[-1, ]
  if (min(d$`F value`) >= 30) break
  m <- model_of(setdiff(attr(terms(m), "term.labels"), rownames(d)[which.min(d$`F value`)]))
}
case("backward by F", f, "method = backward, criterion = f-test, f-leave = 30", coefficients = coefficients_of(m))

allowed <- Filter(function(terms) all(unlist(strsplit(terms, ":")) %in% terms),
                  lapply(0:(2^length(labels) - 1), function(bits) labels[bitwAnd(bits, 2^(seq_along(labels) - 1)) > 0]))
best <- function(rows) {
  models <- lapply(allowed, model_of, rows)
  lapply(split(models, lengths(allowed)), function(same) same[[which.min(sapply(same, deviance))]])
}
models <- unname(best(seq_len(n)))
cv <- validated(function(rows) y - unname(sapply(best(rows), predict, rides)))
case("best subsets", f, "method = best-subset, folds = part, criterion = cv-1se", coefficients = coefficients_of(models[[chosen(cv, "cv-1se")]]),
     selection = cbind(cv, size = seq_along(models) - 1, rss = sapply(models, deviance), aic = sapply(models, AIC), bic = sapply(models, BIC),
                       cp = sapply(models, function(m) extractAIC(m, scale = summary(fit(f))$sigma^2)[2]),
                       terms = sapply(models, function(m) paste(attr(terms(m), "term.labels"), collapse = " + "))))
