reslot_module(shelf reslot_base reslot_solver)
