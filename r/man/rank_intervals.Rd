\name{rank_intervals}
\alias{rank_intervals}
\alias{rankspan}
\alias{rankspan-package}
\title{Simultaneous Confidence Intervals for Ranks}
\description{
Says which ranks each unit could really hold, given estimates and their
uncertainty. The intervals hold for all the units at once.
}
\usage{
rank_intervals(estimates = NULL, se = NULL, names = NULL,
  method = "stepdown", ..., alpha = 0.05, descending = FALSE,
  data = NULL, covariance = NULL, by = NULL, n = NULL)
}
\arguments{
\item{estimates}{a numeric vector. Or a data frame with the columns
  \code{estimate}, \code{se} and perhaps \code{name}; or a fitted model with
  \code{\link{coef}} and \code{\link{vcov}} methods; or a path, as for
  \code{\link{rank_file}}. A unit with \code{NA} is left out, with a warning.}
\item{se}{the standard errors, or one for all. A matrix is taken as
  \code{covariance}.}
\item{names}{the units' names. By default the names of the estimates, or the
  row names, or the positions.}
\item{method}{\code{"stepdown"}, \code{"tukey"}, \code{"holm"}, \code{"full"}
  or \code{"distinct"}, which guarantee the joint coverage; or \code{"ordered"}
  or \code{"bracket"}, which do not. \code{"distinct"} assumes that no true
  values are tied.}
\item{\dots}{any flag of \command{coordinator submit}, with underscores for
  dashes. See \sQuote{Options}.}
\item{alpha}{one minus the confidence level.}
\item{descending}{whether rank 1 is the largest estimate, not the smallest.}
\item{data}{a data frame. Any column can then be given by its name, in quotes.}
\item{covariance}{a square matrix. It is matched by its names if it has any,
  and may then hold more units than are ranked.}
\item{by}{a vector: the units with each of its values are ranked apart.}
\item{n}{one sample size, or number of trials, for all units.}
}
\details{
Vectors that have the same names in different orders are matched by name.

For a linear model, or a generalised one whose dispersion is estimated,
\code{df} is by default the residual degrees of freedom. Every coefficient is
ranked, so fit a factor without an intercept, or pass the coefficients that you
want beside the whole \code{vcov}.
}
\section{Options}{
\describe{
\item{\code{marginal = TRUE}}{lets each interval hold alone.}
\item{\code{only}}{names of units: gives only their intervals, which hold
  together and are narrower.}
\item{\code{side}}{\code{"lower"} or \code{"upper"}: bounds only that end.}
\item{\code{top = k}, \code{tiers = TRUE}, \code{letters = TRUE}}{add the
  columns \code{top}, \code{tier} and \code{letters}.}
\item{\code{df}}{the degrees of freedom on which the se are estimated.}
\item{\code{seed}, \code{draws}}{set the program's simulation, which neither
  reads nor moves \R's random numbers.}
\item{\code{budget}, \code{workers}}{limit the seconds and the threads.}
\item{\code{lower} and \code{upper}, or \code{margin}}{with \code{level = 95},
  are vectors or columns in place of \code{se}. So are \code{sd} and
  \code{sample_size}, \code{events} and \code{trials}, and \code{observed} and
  \code{expected}.}
\item{\code{title}, \code{units_are}, \code{highlight}}{serve
  \code{\link{save_ranks}}.}
\item{\code{addr = "HOST:PORT"}}{runs the job on a cluster, with
  \code{tls_dir} if that needs it. Without \code{addr} the data stays on this
  machine, whatever \env{RANKSPAN_ADDR} says. An interrupt cancels the job,
  unless \code{job_id} names it.}
}
}
\section{Conditions}{
Errors have the class \code{rankspan_error}, and those about the data or an
argument also \code{rankspan_input_error}. Warnings have the class
\code{rankspan_warning}.
}
\value{
A data frame of class \code{rank_intervals}, in input order, with the columns
\code{name}, \code{estimate}, \code{se}, \code{rank}, \code{lower} and
\code{upper}, and \code{group} if \code{by} was given. Its row names are those
of the input's rows. Its attributes are:
\item{method, alpha, level, descending}{what was computed.}
\item{scope}{\code{"joint"} or \code{"marginal"}.}
\item{guaranteed}{whether the joint coverage is proved, given the assumptions.}
\item{assumptions, warnings, notes}{sentences that belong under a published
  table.}
\item{skipped}{a data frame of the rows that were left out.}
}
\references{
Al Mohamad, van Zwet, Goeman and Solari, \url{https://arxiv.org/abs/1708.02729}.
}
\seealso{
\code{\link{rank_scores}} for raw scores, matches and counts;
\code{\link{plot.rank_intervals}}; \code{\link{save_ranks}}.
}
\examples{
rates <- c(Ash = 9.8, Beech = 13.4, Cedar = 12.9, Dogwood = 17.1)
rank_intervals(rates, c(0.7, 0.4, 0.5, 0.9))

trees <- data.frame(tree = names(rates), rate = rates, error = 0.6)
rank_intervals("rate", "error", "tree", data = trees, descending = TRUE, top = 2)

fit <- lm(weight ~ 0 + feed, chickwts)
feeds <- rank_intervals(fit, letters = TRUE)
attr(feeds, "assumptions")
}
