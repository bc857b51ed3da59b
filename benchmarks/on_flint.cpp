// Two sequences modulo a prime, by FLINT's power series.
//
//   on_flint connected|dag N PRIME    prints the N-th term

#include <flint/nmod_poly.h>

#include <iostream>
#include <string>

int main(int argc, char** argv) {
  const std::string name = argc == 4 ? argv[1] : "";
  if (name != "connected" && name != "dag") {
    std::cerr << "usage: on_flint connected|dag N PRIME\n";
    return 2;
  }
  const bool dags = name == "dag";
  const mp_limb_t n = std::stoul(argv[2]);
  const auto length = static_cast<slong>(n + 1);
  nmod_poly_t series;
  nmod_poly_init2(series, std::stoul(argv[3]), length);
  const nmod_t mod = series->mod;

  // Term k is 2^(k choose 2) / k! for all graphs, and (-1)^k / (2^(k choose 2) k!) for edgeless
  // ones.
  mp_limb_t factorial = 1;
  for (mp_limb_t k = 2; k <= n; ++k) factorial = nmod_mul(factorial, k, mod);
  const mp_limb_t base = dags ? nmod_inv(2, mod) : 2;
  const mp_limb_t twist = nmod_pow_ui(2, n * (n - 1) / 2, mod);
  mp_limb_t term = nmod_div(nmod_pow_ui(base, n * (n - 1) / 2, mod), factorial, mod);
  const mp_limb_t over_base = nmod_inv(base, mod);
  mp_limb_t step = nmod_pow_ui(over_base, n, mod);
  for (mp_limb_t k = n + 1; k-- > 0;) {
    nmod_poly_set_coeff_ui(series, static_cast<slong>(k),
                           dags && k % 2 == 1 ? nmod_neg(term, mod) : term);
    step = nmod_mul(step, base, mod);
    term = nmod_mul(nmod_mul(term, step, mod), k, mod);
  }

  (dags ? nmod_poly_inv_series : nmod_poly_log_series)(series, series, length);
  const mp_limb_t count = nmod_mul(nmod_poly_get_coeff_ui(series, length - 1), factorial, mod);
  std::cout << (dags ? nmod_mul(count, twist, mod) : count) << '\n';
  nmod_poly_clear(series);
}
