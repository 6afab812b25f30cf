\\ answer(m, n, entries, modulus) prints what PARI makes of one matrix, in the plain format.

show(a) = my([m, n] = matsize(a)); print(m, " ", n); for(i = 1, m, print(strjoin(a[i,], " ")));

answer(m, n, entries, modulus) =
{
  my(a = matrix(m, n, i, j, entries[(i - 1) * n + j]));
  show(mathnf(a));
  show(mathnfmodid(a, modulus));
  show(matsnf(a, 1)[3]);
  show(Mat([matrank(a), if(m == n, matdet(a))]));
  \\ The kernel comes from the transform, as matkerint spends seconds on reducing it.
  show(mathnf(mathnf(a, 1)[2][, 1..n - matrank(a)]));
  show(mathnf(matrixqz(a, -2)));
  show(matimagemod(a, modulus));
  \\ PARI 2.15 finds no kernel for a tall matrix that is zero modulo the modulus.
  show(if(a % modulus == 0, matid(n), matimagemod(matkermod(a, modulus), modulus)));
}
