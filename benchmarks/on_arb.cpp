// Two sequences to 15 proven digits, on Arb's balls.
//
//   on_arb connected|dag N    prints the N-th term

#if __has_include(<flint/arb_poly.h>)
#include <flint/arb_poly.h>
#else
#include <arb_poly.h>
#endif

#include <iostream>
#include <string>

namespace {

/// Connected graphs take the recurrence for the logarithm, which loses few bits. DAGs would lose
/// many that way, and take Arb's inverse.
void count(arb_t result, bool dags, slong n, slong bits) {
  arb_ptr given = _arb_vec_init(n + 1);
  arb_ptr found = _arb_vec_init(n + 1);
  arb_one(given);
  for (slong k = 1; k <= n; ++k) {
    arb_mul_2exp_si(given + k, given + k - 1, dags ? 1 - k : k - 1);
    arb_div_si(given + k, given + k, dags ? -k : k, bits);
    if (dags) continue;
    arb_mul_si(result, given + k, k, bits);
    arb_dot(found + k, result, 1, found + 1, 1, given + k - 1, -1, k - 1, bits);
  }
  if (dags) _arb_poly_inv_series(found, given, n + 1, n + 1, bits);
  arb_fac_ui(result, static_cast<ulong>(dags ? n : n - 1), bits);
  arb_mul(result, result, found + n, bits);
  arb_mul_2exp_si(result, result, dags ? n * (n - 1) / 2 : 0);
  _arb_vec_clear(given, n + 1);
  _arb_vec_clear(found, n + 1);
}

}  // namespace

int main(int argc, char** argv) {
  const std::string name = argc == 3 ? argv[1] : "";
  if (name != "connected" && name != "dag") {
    std::cerr << "usage: on_arb connected|dag N\n";
    return 2;
  }
  arb_t result;
  arb_init(result);
  slong bits = 64;
  do {
    count(result, name == "dag", std::stol(argv[2]), bits *= 2);
  } while (arb_rel_accuracy_bits(result) < 80);
  char* text = arb_get_str(result, 15, ARB_STR_NO_RADIUS);
  std::cout << text << '\n';
  flint_free(text);
  arb_clear(result);
}
