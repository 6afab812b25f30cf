\\ PARI's default routines. Its arguments are the variables OPERATION, INPUT and OUTPUT.

readplain(path) =
{
  my(lines = readstr(path)[^1]);
  matconcat([eval(Str("[", strjoin(strsplit(line, " "), ","), "]")) | line <- lines]~);
}

writeplain(path, m, n, entry) =
{
  my(file = fileopen(path, "w"));
  filewrite(file, Str(m, " ", n));
  for(i = 1, m, filewrite(file, strjoin(vector(n, j, entry(i, j)), " ")));
  fileclose(file);
}

\\ The clock counts milliseconds, so batches grow until they take 60.
timed(f, a) =
{
  my(count = 1, best = oo, end = getwalltime() + 300, result);
  until(best < oo && getwalltime() >= end,
    my(start = getwalltime(), elapsed);
    for(k = 1, count, result = f(a));
    elapsed = getwalltime() - start;
    if(elapsed < 60, count *= 2, best = min(best, elapsed / count)));
  printf("seconds %.9f\n", best / 1000);
  result;
}

bench(operation, source, target) =
{
  my(a = readplain(source), [m, n] = matsize(a), h, s);
  \\ PARI's form of the reversed transpose is the reversed transpose of the row-style form.
  my(turned = matrix(n, m, i, j, a[m + 1 - j, n + 1 - i]));
  print("ready");
  if(operation == "smith",
    s = Vecrev(select(x -> x != 0, timed(matsnf, a)));
    return(writeplain(target, m, n, (i, j) -> if(i == j && i <= #s, s[i], 0))));
  h = timed(if(operation == "hnf", mathnf, x -> mathnf(x, 1)[1]), turned);
  writeplain(target, m, n, (i, j) -> if(i <= #h, h[n + 1 - j, #h + 1 - i], 0));
}

bench(getenv("OPERATION"), getenv("INPUT"), getenv("OUTPUT"));
quit
