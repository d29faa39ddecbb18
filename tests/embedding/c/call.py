import ctypes

lib = ctypes.CDLL("./libswing.so")
controller = ctypes.create_string_buffer(lib.swing_controller_size())
lib.swing_controller_init(controller)

state, nominal, torque = (ctypes.c_double * 2)(0.4, 0.1), (ctypes.c_double * 1)(15), (ctypes.c_double * 1)()
status = lib.swing_controller_filter(controller, state, nominal, torque)
assert status == 1 and -15 < torque[0] < 0  # SWING_MODIFIED: it brakes
