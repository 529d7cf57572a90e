myrmex_layer(kernels USES model)
