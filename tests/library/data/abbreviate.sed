# Turns the output of --types into the notation of tyco-library(7).
s/rec [t-z]\. \{val: \(\{cons: \(([a-z]*), [t-z]\), nil: \(\)\}\)(, \.\.)?\}/list(\1)/g
:again
s/\{val: \(([^{}]*(\{[^{}]*\}[^{}]*)?)\)(, \.\.)?\}/chan(\1)/
t again
