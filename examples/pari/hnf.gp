\\ Loads hnf_gp.so from the current folder; hnf_gp.c says how to build it.
install("libhnf_mathnf", "G", , "./hnf_gp.so");
addhelp(libhnf_mathnf, "libhnf_mathnf(M): what mathnf(M) returns, computed by libhnf.");
