EXTRA_DIST += bench

.PHONY: bench

# `make bench BENCH='ring calls'` picks workloads. BENCH may also hold options of bench/compare.
bench: all
	python3 -B $(srcdir)/bench/compare --bin . $(BENCH)
