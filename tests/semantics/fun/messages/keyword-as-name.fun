let end = 1 in end
