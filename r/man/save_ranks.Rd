\name{save_ranks}
\alias{save_ranks}
\alias{render_ranks}
\alias{read_ranks}
\title{Write a Result in Any Format, or Read One}
\description{
Has the program write a result as a table, a web page, a workbook or a chart,
with its caveats. Nothing is computed again.
}
\usage{
save_ranks(x, file, format = NULL, ...)

render_ranks(x, format = "table", ...)

read_ranks(file)
}
\arguments{
\item{x}{a whole result. It is written as it was computed, so columns that you
  have added or changed are no part of the file.}
\item{file}{a path. Its extension chooses the format: \file{.csv},
  \file{.json}, \file{.html}, \file{.xlsx}, \file{.md}, \file{.tex} or
  \file{.txt}, or a chart as \file{.svg}, \file{.png} or \file{.pdf}.
  \code{read_ranks} reads only JSON.}
\item{format}{\code{"table"}, \code{"csv"}, \code{"json"}, \code{"html"},
  \code{"markdown"} or \code{"latex"}; for a file also \code{"xlsx"}.}
\item{\dots}{flags of \command{coordinator render}, such as \code{title},
  \code{units_are}, \code{highlight}, \code{top}, \code{tiers}, \code{letters}
  and \code{plot_size}.}
}
\value{
\code{save_ranks} returns \code{x} invisibly, \code{render_ranks} one string,
and \code{read_ranks} a result as \code{\link{rank_intervals}} does.
}
\examples{
ranks <- rank_intervals(c(Ash = 9.8, Beech = 13.4, Cedar = 12.9), 0.5)
cat(render_ranks(ranks, "markdown", tiers = TRUE))

files <- tempfile(fileext = c(".json", ".pdf"))
save_ranks(ranks, files[1])
save_ranks(read_ranks(files[1]), files[2], title = "Growth", highlight = "Ash")
unlink(files)
}
