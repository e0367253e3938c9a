reslot_add_folders()
