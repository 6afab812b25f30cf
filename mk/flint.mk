# make bench-flint   time the drop-in beside FLINT's own functions; ARGS goes to flint/crossover.c.
#                    With HNF_FLINT_EVERY_SIZE=1, it shows where the crossovers belong.

.PHONY: bench-flint

bench-flint: prefix
	$(CC) -O2 -Wall -Wextra -Werror $(CFLAGS) flint/crossover.c -o build/crossover $(LDFLAGS) \
		-lflint -lgmp -ldl
	build/crossover "$(HNF_PREFIX)"/lib*/libhnf_flint.so $(or $(ARGS),dense 20 2x2 8x8 16x16)
