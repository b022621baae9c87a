# Part of record.R: the design matrices of random formulas, on the first rides.
set.seed(5)
few <- rides[1:24, ]
atoms <- c("km", "wind", "w", "bike", "area", "wet", "bike", "area", "effort", "factor(part)", "ordered(part)", "log(km)", "I(wind^2)",
           "I(km > 15)", "poly(km, 2)", "poly(w, 1)", "poly(wind, 2, raw = TRUE)", "scale(w)", "scale(km, center = FALSE)", "ns(km, df = 2)",
           "ns(w, df = 1)", "ns(km, knots = c(9, 20), intercept = TRUE)", "bs(wind, df = 4)", "bs(km, degree = 1, df = 3, Boundary.knots = c(0, 40))")
side <- function(depth) {
  if (depth == 0 || runif(1) < 0.15) return(sample(atoms, 1))
  wrap <- function(text) if (runif(1) < 0.5) paste0("(", text, ")") else text
  operator <- sample(c("+", "*", ":", "/", "%in%", "-", "^"), 1, prob = c(5, 3, 4, 2, 1, 1, 1))
  if (operator == "^") sprintf("(%s)^%d", side(depth - 1), sample(2:3, 1)) else paste(wrap(side(depth - 1)), operator, wrap(side(depth - 1)))
}
out <- gzfile("designs.jsonl.gz", "w")
seen <- character()
while (length(seen) < 400) {
  f <- paste("minutes ~", sprintf(sample(c("%s", "0 + %s", "%s - 1", "%s + 0 + 1"), 1, prob = c(6, 2, 2, 0.5)), side(sample(1:3, 1))))
  if (f %in% seen || length(attr(terms(as.formula(f)), "term.labels")) > 12) next
  X <- model.matrix(as.formula(f), few)
  if (ncol(X) == 0 || ncol(X) > 30) next
  seen <- c(seen, f)
  writeLines(toJSON(list(formula = unbox(f), names = colnames(X), columns = t(X)), digits = I(11)), out)
}
close(out)
