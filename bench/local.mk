# Not the folder itself: its name is also the target below, which `make dist` would then run.
EXTRA_DIST += bench/actors bench/real \
	bench/compare bench/compute bench/explorer bench/forms bench/harness.py bench/hosts \
	bench/languages bench/lsp bench/models bench/native-size bench/peers bench/philosophers \
	bench/programs bench/raft bench/redis bench/report.py bench/scaling bench/scripts bench/shapes bench/sites \
	bench/soak bench/sockets bench/untuned bench/workloads.tsv

.PHONY: bench

# `make bench BENCH='ring calls'` picks workloads. BENCH may also hold options of bench/compare.
bench: all
	python3 -B $(srcdir)/bench/compare --bin . $(BENCH)
