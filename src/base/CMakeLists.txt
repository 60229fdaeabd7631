kasteleyn_layer(base Threads::Threads fmt::fmt)
