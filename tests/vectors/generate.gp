\\ Writes test vectors as a .tsym script, with every value computed by PARI/GP:
\\     gp -q tests/vectors/generate.gp > tests/vectors/pari.tsym

default(parisizemax, 10^9);
setrand(1);

\\ An element in the notation of .tsym.
text(a) = if(a.p == 2, strprintf("0x%x", subst(a.pol, variable(a.mod), 2)), Str("(", a.pol, ")"));

conjugates(a, q, n) = my(c = vector(n)); c[1] = a; for(i = 2, n, c[i] = c[i - 1]^q); c;

dickson(l, q) =
{
  my(n = #l, orbits = [conjugates(c, q, n) | c <- l]);
  matrix(n, n, r, c, orbits[(c - r) % n + 1][r]);
}

cofactor(D, i) = if(#D == 1, D[1, 1]^0, (-1)^i * matdet(D[^(i + 1), ^1]));

\\ Claims the determinant and two cofactors of the map with the coefficients l.
claim_map(name, l, q) =
{
  my(D = dickson(l, q), terms = [Str(text(l[i]), "*x[", i - 1, "]") | i <- [1..#l], l[i] != 0]);
  print("let ", name, "(x) = ", strjoin(terms, "\n    + "));
  print("claim det(", name, ") = ", text(matdet(D)));
  foreach(Set([0, #l - 1]), i, print("claim cofactor(", name, ", ", i, ") = ", text(cofactor(D, i))));
}

\\ The field GF(q^n), with a dense modulus unless one is given.
claim_field(q, n, modulus = 0) =
{
  my(p, e = isprimepower(q, &p), root, a, b, l, length = if(n > 17, 4, n));
  if(modulus == 0,
    until(polisirreducible(modulus * Mod(1, p)), modulus = t^(e * n) + Pol(vector(e * n, i, random(p)), t)));
  root = ffgen(modulus * Mod(1, p), t);
  print("\nfield GF(", q, "^", n, ") modulus ", modulus);
  for(i = 1, 2,
    until(a != 0, a = random(root));
    b = random(root);
    print("let a", i, " = ", text(a));
    print("claim a", i, " * ", text(b), " = ", text(a * b));
    print("claim 1/a", i, " = ", text(1 / a));
    print("claim tr(a", i, ") = ", text(vecsum(conjugates(a, q, n))));
    print("claim N(a", i, ") = ", text(vecprod(conjugates(a, q, n)))));
  if(n > 128, return);
  l = vector(n, i, if(i <= length, random(root), 0 * root));
  claim_map("L", l, q);
  \\ With a in its kernel the map is singular, but its cofactors need not be zero.
  l[1] -= l * conjugates(a, q, n)~ / a;
  claim_map("S", l, q);
}

print("# Computed by PARI/GP; see generate.gp.");
claim_field(2, 8, t^8 + t^4 + t^3 + t + 1);
claim_field(2, 17);
claim_field(2, 70);
claim_field(2, 128, t^128 + t^7 + t^2 + t + 1);
claim_field(2, 163, t^163 + t^7 + t^6 + t^3 + 1);
claim_field(2, 571, t^571 + t^10 + t^5 + t^2 + 1);
claim_field(4, 5);
claim_field(256, 9);
claim_field(3, 7);
claim_field(3, 63, t^63 + t^26 + 2);
claim_field(9, 4);
claim_field(125, 3);
claim_field(251, 6);
claim_field(65537, 4);
claim_field(2^61 - 1, 3);
quit
