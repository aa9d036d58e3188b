# gstat's side of jobs K, S and V: Rscript gstat.R JOB FOLDER LAYERS
suppressMessages({library(gstat); library(sp)})
arguments <- commandArgs(trailingOnly = TRUE)
job <- arguments[1]; folder <- arguments[2]; layers <- as.integer(arguments[3])
samples <- read.csv(file.path(folder, "samples.csv"))

if (job == "V") {
  coordinates(samples) <- ~ x + y + z
  seconds <- system.time(
    found <- variogram(score ~ 1, samples, alpha = c(0, 45, 90, 135), tol.hor = 22.5,
                       tol.ver = 22.5, boundaries = c(0, seq(10, 410, 20))))[["elapsed"]]
  values <- found$gamma
} else {
  cells <- expand.grid(x = 444755 + 10 * 0:99, y = 492857.5 + 15 * 0:99,
                       z = 2310 + 10 * (50 - layers) + 20 * (1:layers - 1))
  # gstat searches in a sphere, so it gets coordinates in which the model is isotropic. That
  # gives it the same neighbours as Gossan, and spares it the anisotropy.
  stretched <- function(points) {
    points <- transform(points, x = x - 444750, y = 1.5 * (y - 492850), z = 3 * z)
    coordinates(points) <- ~ x + y + z
    points
  }
  samples <- stretched(samples); cells <- stretched(cells)
  model <- vgm(0.9, "Sph", 300, 0.1)
  seconds <- system.time(found <- if (job == "K") {
    krige(score ~ 1, samples, cells, model, nmax = 32, maxdist = 600, debug.level = 0)
  } else {
    krige(score ~ 1, samples, cells, model, nmax = 32, maxdist = 600, beta = 0, nsim = 10,
          debug.level = 0)
  })[["elapsed"]]
  values <- unlist(found@data, use.names = FALSE)
}
writeBin(c(seconds, values), file.path(folder, "result.bin"))
