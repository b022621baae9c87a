# Records R's backtests: a refit before each of the last periods, scored by predict(). All data is generated.
# Run from this folder: Rscript backtests.R
# Needs Debian's r-base-core, r-cran-aer and r-cran-jsonlite.
invisible(Sys.setlocale("LC_COLLATE", "C"))
suppressMessages({ library(jsonlite); library(AER); library(splines) })

set.seed(17)
n <- 360
sales <- within(data.frame(week = sample(12, n, TRUE)), {
  day <- as.Date("2023-12-01") + 7 * week
  at <- format(as.POSIXct("2024-01-01", "UTC") + 3600 * 170 * week + 60 * sample(3, n, TRUE), "%Y-%m-%d %H:%M:%S")
  label <- paste0("w", week)
  share <- week / 8 - 1
  tick <- sample(n)
  gappy <- ifelse(runif(n) < 0.1, NA, week)
  shop <- sample(c("east", "north", "west"), n, TRUE)
  # In week 10 comes a level that sorts first, and in week 11 the first discount.
  brand <- ifelse(week >= 10 & runif(n) < 0.3, "acme", sample(c("best", "cheap"), n, TRUE))
  discount <- ifelse(week >= 11, round(runif(n), 2), 0)
  open <- runif(n) < 0.7
  z <- round(rnorm(n), 3)
  price <- round(10 + z + rnorm(n), 2)
  temp <- round(rnorm(n, 10 + week, 4), 1)
  w <- round(runif(n, 0.3, 3), 2) * (runif(n) > 0.05)
  copies <- sample(3, n, TRUE)
  y <- round(1000 - 2 * price + temp / 2 + 3 * (shop == "west") + 4 * discount + week / 3 + rnorm(n), 3)
  y2 <- round(temp / 5 + rnorm(n), 3)
  count <- rpois(n, exp(1 + (temp - 15) / 12 + (brand == "best") / 3))
  sold <- rbinom(n, 1, plogis((10 - price) / 2))
  temp[runif(n) < 0.06] <- NA
  known <- ifelse(week == 12, NA, y)
})
write.csv(sales, "backtests.csv", row.names = FALSE, na = "", quote = FALSE)

backtest <- function(formula, column, last, data = sales, fit = lm, weights = NULL, order = data[[column]], deviance = NULL) {
  data$.w <- if (is.null(weights)) 1 else data[[weights]]
  data$.order <- order
  data <- data[data$.w > 0 & !is.na(data$.order), ]
  complete <- complete.cases(data[intersect(all.vars(formula), names(data))])
  do.call(rbind, lapply(tail(sort(unique(data$.order[complete]))[-1], last), function(value) {
    train <- data[complete & data$.order < value, ]
    test <- data[complete & data$.order == value, ]
    for (factor in intersect(all.vars(formula), c("shop", "brand"))) test <- test[test[[factor]] %in% train[[factor]], ]
    m <- do.call(fit, list(formula, data = train, weights = train$.w))
    predicted <- suppressWarnings(predict(m, test, type = "response"))
    response <- function(rows) eval(formula[[2]], rows) - if ("offset" %in% all.names(formula)) rows$z else 0
    mean_of <- function(values) weighted.mean(values, test$.w)
    observed <- eval(formula[[2]], test)
    mse <- mean_of((observed - predicted)^2)
    period <- test[[column]][1]
    row <- data.frame(
      period = if (is.numeric(period)) period else as.character(period), response = deparse(formula[[2]]), nobs = nrow(test),
      rows_dropped = sum(data$.order == value) - nrow(test), training_nobs = nrow(train), mse = mse, rmse = sqrt(mse),
      r_squared = if (nrow(test) > 1) 1 - mse / mean_of((response(test) - mean_of(response(test)))^2) else NA,
      baseline_mse = mean_of((response(test) - weighted.mean(response(train), train$.w))^2),
      deviance = if (is.null(deviance)) mse * sum(test$.w) else sum(deviance(observed, predicted, test$.w)))
    if (all(observed %in% 0:1)) row$auc <- mean(outer(predicted[observed == 1], predicted[observed == 0], ">"))
    setNames(row, c(column, names(row)[-1]))
  }))
}
cases <- list()
case <- function(formula, column, last, keys = "", ..., table = backtest(as.formula(formula), column, last, ...)) {
  keys <- sprintf("backtest { column = %s, last = %d }\n%s", column, last, keys)
  cases[[length(cases) + 1]] <<- list(formula = formula, keys = keys, backtest = `rownames<-`(table, NULL))
}

for (column in c("week", "day", "at", "share", "tick", "gappy")) case("y ~ price + temp + shop", column, 4)
case("y ~ price + temp + shop", "label", 5, order = sales$week)
case("y ~ price", "week", 20)
case("known ~ price + temp", "week", 3)
case("y ~ 0 + price + shop:temp", "week", 2, "solver = gram")
case("y ~ price * open + offset(z)", "week", 3, "weights = w", weights = "w")
case("y ~ price + day + poly(z, 2)", "day", 3, "covariance = HC3, diagnostics = true")
case("y ~ price * brand + shop", "week", 4)
case("y ~ price + brand", "week", 4, "factors.brand.contrasts = polynomial, solver = gram")
case("y ~ discount + price + I(2 * price)", "week", 3)
repeated <- backtest(y ~ price + shop, "week", 3, sales[rep(seq_len(n), sales$copies), ])
case("y ~ price + shop", "week", 3, "weights = copies, weight-type = frequency", table = repeated)
both <- rbind(backtest(y ~ temp + brand, "week", 3), backtest(y2 ~ temp + brand, "week", 3))
case("cbind(y, y2) ~ temp + brand", "week", 3, table = both[order(both$week), ])
# A transform learns once, from all training rows.
knots <- quantile(sales$price, 1:2 / 3)
case("y ~ ns(price, df = 3)", "week", 3,
     table = backtest(y ~ ns(price, knots = knots, Boundary.knots = range(sales$price)), "week", 3))
case("y ~ price + brand", "week", 2, "by = copies", table = do.call(rbind, lapply(split(sales, sales$copies), function(rows)
  cbind(copies = rows$copies[1], backtest(y ~ price + brand, "week", 2, rows)))))
case("y ~ temp | price ~ z", "week", 3, table = backtest(y ~ temp + price | temp + z, "week", 3, fit = ivreg))
case("y ~ price + temp | shop + brand", "gappy", 4, "weights = w",
     table = backtest(y ~ price + temp + shop + brand, "gappy", 4, weights = "w"))
generalized <- function(formula, family, column) case(
  formula, column, 4, paste("family =", family$family), deviance = family$dev.resids,
  fit = function(...) do.call(glm, list(..., family = family, epsilon = 1e-14)))
generalized("count ~ temp + brand", poisson(), "day")
generalized("sold ~ price + z", binomial(), "week")
writeLines(paste0("[\n", paste(sapply(cases, toJSON, auto_unbox = TRUE, digits = I(13), na = "null"), collapse = ",\n"), "\n]"),
           "backtests.json")
