"""Writes the samples in this folder."""
import numpy as np

u = np.array([[0.0, 1, 2], [10, 11, 12]])
times = np.stack([u - 5, u + 5, u])
np.save("u-plain.npy", u)
np.save("u-fortran-big-32.npy", np.asfortranarray(u.astype(">f4")))
np.save("u-integers.npy", u.astype("<i8"))
np.save("u-integers-big-32.npy", u.astype(">i4"))
np.save("u-times.npy", times.astype("<f4"))
np.save("u-times-fortran-big.npy", np.asfortranarray(times.astype(">f8")))
np.save("u-one-layer.npy", u[:, :, None])
with open("u-version-3.npy", "wb") as file:
    np.lib.format.write_array(file, u, version=(3, 0))
np.savez("u-unnamed.npz", u)
np.savez_compressed("u-compressed.npz", p=-u, u=times)
np.savetxt("u-matrix.txt", u)
np.savetxt("u-table.csv", [(i, j / 2, u[i, j]) for j in range(3) for i in range(2)], delimiter=",", header="x,y,u")
