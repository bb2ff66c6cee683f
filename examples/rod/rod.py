"""A rod with insulated ends that cools by radiation: u_t = u_xx - emission * u^4 on [0, 1].

    rod.py CELLS DT STEPS EMISSION

Writes u at the centres of the cells to u.txt, one number a line.
"""
import math
import sys

cells, dt, steps, emission = int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
u = [1 + math.cos(math.pi * (i + 0.5) / cells) / 2 for i in range(cells)]
for _ in range(steps):
    padded = [u[0], *u, u[-1]]
    u = [
        here + dt * ((left - 2 * here + right) * cells**2 - emission * here**4)
        for left, here, right in zip(padded, u, padded[2:])
    ]
with open("u.txt", "w") as file:
    file.writelines(f"{value!r}\n" for value in u)
