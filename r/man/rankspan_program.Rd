\name{rankspan_program}
\alias{rankspan_program}
\title{Find the Program}
\description{
The package computes nothing itself: it runs the program \command{coordinator}.
That is the one named in the environment variable \env{RANKSPAN_COORDINATOR};
or the one that was compiled when the package was installed, which needs Go; or
the one on the \env{PATH}.
}
\usage{
rankspan_program()
}
\value{The program's path. If there is none, an error says how to get it.}
\examples{
system2(rankspan_program(), "--version")
}
