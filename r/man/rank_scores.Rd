\name{rank_scores}
\alias{rank_scores}
\alias{rank_matches}
\alias{rank_counts}
\title{Rank Units from Scores, Matches or Counts}
\description{
\code{rank_scores} ranks by mean score, \code{rank_matches} by Bradley-Terry
strength, and \code{rank_counts} by the share of one multinomial sample.
Rank 1 is the smallest unless \code{descending = TRUE}.
}
\usage{
rank_scores(scores, names = NULL, item = NULL, cluster = NULL, ...,
  data = NULL, wide = NULL, by = NULL)

rank_matches(first, second = NULL, winner = NULL, ...,
  first_score = NULL, second_score = NULL, cluster = NULL,
  elo = FALSE, data = NULL, by = NULL)

rank_counts(counts, names = NULL, ..., data = NULL, by = NULL)
}
\arguments{
\item{scores}{one for each observation. Or a data frame with the columns
  \code{score} and \code{name}, and perhaps \code{item} and \code{cluster};
  or, with \code{wide}, a matrix or data frame of scores.}
\item{names}{the unit of each score or count.}
\item{item}{what was scored. Shared items pair the scores, which narrows the
  intervals. \code{"none"} takes them as unpaired. An item that some unit lacks
  is left out; \code{drop_incomplete = TRUE} leaves out that unit instead.}
\item{cluster}{groups of scores or matches that depend on each other.}
\item{wide}{\code{"units-in-rows"} or \code{"units-in-columns"}. Then
  \code{names} has a value for each unit, and \code{item}, \code{cluster} and
  \code{by} have one for each item.}
\item{first, second}{the two sides of each match. \code{first} may be a data
  frame whose columns are called as these arguments.}
\item{winner}{the winner's name, or its side, or \code{"tie"}.}
\item{first_score, second_score}{in place of \code{winner}; the higher wins.}
\item{elo}{whether to give the strengths on the Elo scale.}
\item{counts}{how often each unit was chosen: a vector or a
  \code{\link{table}}, or a data frame with the columns \code{count} and
  \code{name}.}
\item{data, by, \dots}{as for \code{\link{rank_intervals}}, with its
  \code{alpha}, \code{descending} and options. \code{method} is by default
  \code{"holm"} for scores and counts, and \code{"stepdown"} for matches.}
}
\value{
As for \code{\link{rank_intervals}}. The units of scores and matches come in the
order in which they first appear, group by group.
}
\examples{
rank_scores("extra", "group", item = "ID", data = sleep)
rank_scores(VADeaths, wide = "units-in-columns")

games <- data.frame(
  first = rep(c("Ash", "Ash", "Beech"), each = 30),
  second = rep(c("Beech", "Cedar", "Cedar"), each = 30)
)
games$winner <- ifelse(seq_len(90) \%\% 5 == 0, games$second, games$first)
rank_matches(games, descending = TRUE, elo = TRUE)

rank_counts(margin.table(HairEyeColor, "Eye"), descending = TRUE)
}
