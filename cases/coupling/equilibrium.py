"""Finds radiative equilibrium in a gray slab, as a flow solver's energy equation would: by implicit
steps in its own cells. The start is a chequerboard, which must not survive."""

import numpy as np

import molrad

SIGMA = 5.670374419e-8
HOT, COLD = 1000.0, 500.0


def main() -> None:
    case = molrad.Case({"medium.absorption": "1 1/m", "walls.all.emissivity": 1})
    case.set_grid("slab", np.linspace(0, 1, 82))
    with molrad.Solver(case) as solver:
        solver.faces["temperature"] = [HOT, COLD]
        temperature = np.where(np.arange(len(solver.cells)) % 2, HOT, COLD)
        for step in range(1, 200):
            solver.cells["temperature"] = temperature
            solver.solve()
            rise = -solver.cells["div_q"] / solver.cells["div_q_slope"]
            temperature += rise
            if np.abs(rise).max() < 1e-4:
                break
        flux = solver.faces["net_flux"][1]
    print(f"steps: {step}")
    print(f"temperature in the middle: {temperature[len(temperature) // 2]:.2f} K")
    print(f"flux over that through a vacuum: {flux / (SIGMA * (HOT**4 - COLD**4)):.4f}")


if __name__ == "__main__":
    main()
