# Principal-component regression, called as `own_r.R fit FOLDER` and `own_r.R predict FOLDER`.
arguments <- commandArgs(trailingOnly = TRUE)
path <- function(...) file.path(arguments[2], ...)
load_table <- function(name) as.matrix(read.csv(path(paste0(name, ".csv"))))
job <- jsonlite::fromJSON(path("job.json"))

if (arguments[1] == "fit") {
  components <- prcomp(load_table("train_x"), rank. = job$parameters$components)
  coefficients <- coef(lm(load_table("train_y") ~ components$x))
  coefficients[is.na(coefficients)] <- 0
  components$x <- NULL
  saveRDS(list(components = components, coefficients = coefficients), path("model", "pcr.rds"))
} else {
  model <- readRDS(path("model", "pcr.rds"))
  predicted <- cbind(1, predict(model$components, load_table("x"))) %*% model$coefficients
  write.csv(data.frame(predicted), path("predicted.csv"), row.names = FALSE)
}
