const float turn = 6.2831853;
