kasteleyn_layer(tjoin kasteleyn_base)
