\\ The PARI example against mathnf. gp exits with 0 after an error, so the last line is the verdict.
failures = 0;
check(ok, what) = if (!ok, failures++; print("FAILED: ", what));
agrees(A) = check(libhnf_mathnf(A) === mathnf(A), A);
draw(m, n, bits) = matrix(m, n, i, j, random([-2^bits, 2^bits]));
error_of(A) = iferr(libhnf_mathnf(A); "none", e, errname(e));

{
  setrand(1);
  for (round = 1, 400,
    my(m = random(7), n = random(7), r = 1 + random(6), bits = [1, 4, 31, 64, 130][1 + random(5)]);
    agrees(draw(m, n, bits));
    if (m && n, agrees(draw(m, r, bits) * draw(r, n, 2))));
  agrees(matrix(3, 2));
  agrees([2^63, -2^63; 2^64 - 1, -2^64]);
  agrees(draw(20, 25, 8));

  check(error_of([1, 1/2; 3, 4]) == "e_TYPE", "a fraction");
  check(error_of(Mat(1.)) == "e_TYPE", "a real number");
  check(error_of(5) == "e_TYPE", "a scalar");

  \\ An alarm takes the path of Ctrl-C, and lands inside a call all but always.
  my(A = draw(30, 30, 40), stopped = alarm(1, while (1, libhnf_mathnf(A))));
  check(errname(stopped) == "e_ALARM", "an alarm");
  agrees(draw(5, 5, 70));

  if (!failures, print("agrees with mathnf"));
}
quit
