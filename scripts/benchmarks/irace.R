# Tunes tabu search with irace, for benchmark_tuning.py, and prints the best setting as CSV.
# Arguments: a folder that benchmark_tuning.py has prepared, the budget, a seed and the jobs.
#
# If the folder has known.csv, costs are looked up there where it has them. That gives irace the
# same answers sooner, and is for comparing its choice, not its time.
suppressMessages(library(irace))
arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[1])
instances <- read.csv("instances.csv")
known <- new.env()
if (file.exists("known.csv")) {
  runs <- read.csv("known.csv")
  invisible(list2env(setNames(as.list(runs$cost), runs$run), known))
}

solve <- function(experiment, scenario) {
  setting <- unlist(experiment$configuration[c("start", "list_size", "iterations")])
  file <- experiment$instance
  cost <- known[[paste(c(file, setting), collapse = " ")]]
  if (is.null(cost)) {
    options <- paste0("--set ", names(setting), "=", setting)
    plan <- system2("cdcsp", c("solve", file, "--json --solver tabu", options), stdout = TRUE)
    cost <- as.numeric(gsub('"cost":|,', "", grep('"cost":', plan, value = TRUE)[1]))
  }
  list(cost = cost / instances$optimum[instances$file == file])
}

scenario <- defaultScenario(list(
  targetRunner = solve,
  # irace can step past the end of a short list, so a quick benchmark's instances repeat.
  instances = rep(instances$file, length.out = max(nrow(instances), 400)),
  sampleInstances = FALSE,
  deterministic = TRUE,
  testType = "t-test",
  maxExperiments = as.integer(arguments[2]),
  seed = as.integer(arguments[3]),
  parallel = as.integer(arguments[4]),
  logFile = ""
))
invisible(capture.output(best <- irace(scenario, readParameters("parameters.txt"))))
write.csv(best[1, c("start", "list_size", "iterations")], row.names = FALSE)
