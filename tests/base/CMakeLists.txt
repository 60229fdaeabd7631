kasteleyn_tests(base kasteleyn_base)
