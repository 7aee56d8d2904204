\name{rank_file}
\alias{rank_file}
\title{Rank the Units in a File}
\description{
Ranks the units in any file that \command{coordinator submit} reads, such as
CSV, JSON or a workbook. What the program assumes about the file arrives as
messages.
}
\usage{
rank_file(file, ...)
}
\arguments{
\item{file}{a path.}
\item{\dots}{that command's flags, with underscores for dashes, such as
  \code{sheet = "2024"}, \code{se = "Std. error"}, \code{where = "year=2024"}
  or \code{data = "scores"}. A vector repeats its flag. \code{method} is by
  default \code{"stepdown"}, or that of the kind of data.}
}
\value{As for \code{\link{rank_intervals}}.}
\examples{
file <- tempfile(fileext = ".csv")
writeLines(c("tree;rate;error", "Ash;9,8;0,7", "Beech;13,4;0,4"), file)
rank_file(file, estimate = "rate", se = "error")
unlink(file)
}
