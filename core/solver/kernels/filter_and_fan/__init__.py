"""The kernels of Filter and Fan. Section numbers are those of Bautista and Pereira's paper."""
