kasteleyn_layer(model kasteleyn_base)
