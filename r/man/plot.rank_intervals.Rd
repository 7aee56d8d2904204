\name{plot.rank_intervals}
\alias{plot.rank_intervals}
\alias{print.rank_intervals}
\alias{autoplot.rank_intervals}
\title{Show Intervals for Ranks}
\description{
\code{plot} draws a line for each interval and a dot at the rank of its
estimate, with a panel for each group. Up to 60 units are named.
\code{ggplot2::autoplot(x, ...)} returns the same chart as a ggplot, and passes
\code{...} to its lines.

\code{print} shows the data frame with its caveats. In a \pkg{knitr} document a
whole result shows as a Markdown table.
}
\usage{
\method{plot}{rank_intervals}(x, main = NULL, xlab = NULL, col = "#1f5fa8",
  pch = 19, ...)

\method{print}{rank_intervals}(x, ...)
}
\arguments{
\item{x}{a result of \code{\link{rank_intervals}}, or some of its rows.}
\item{main, xlab}{a title and a label, in place of the usual ones.}
\item{col}{a colour, or one for each row.}
\item{pch}{the symbol of the dots.}
\item{\dots}{passed to \code{\link{plot.default}} or
  \code{\link{print.data.frame}}.}
}
\value{\code{x}, invisibly.}
\seealso{\code{\link{save_ranks}} writes the program's own charts.}
\examples{
feeds <- rank_intervals(lm(weight ~ 0 + feed, chickwts), descending = TRUE)
plot(feeds)
if (requireNamespace("ggplot2", quietly = TRUE)) ggplot2::autoplot(feeds)
}
