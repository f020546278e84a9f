\\ The determinant of the Dickson matrix of the coefficients l, over a prime field.

dickson(l) =
{
  my(n = #l, p = l[1].p, D = matrix(n, n));
  for(r = 1, n, D[r, ] = vector(n, c, l[(c - r) % n + 1]); l = [c^p | c <- l]);
  D;
}

by_matrix(l) = matdet(dickson(l)).pol;

by_minor(l) = matdet(dickson(l)[^1, ^1]).pol;

\\ The map's matrix over the prime field has the same determinant.
by_prime_field(l) =
{
  my(n = #l, p = l[1].p, roots = vector(n), terms = l, M = matrix(n, n));
  roots[1] = ffgen(l[1]);
  for(i = 2, n, roots[i] = roots[i - 1]^p);
  for(j = 1, n, M[, j] = Colrev(vecsum(terms).pol, n); terms = vector(n, i, terms[i] * roots[i]));
  lift(matdet(M * Mod(1, p)));
}
