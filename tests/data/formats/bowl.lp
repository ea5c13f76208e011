\ The squared distances from (0, 0) and (2, 0), over an ellipse.
Minimize multi-objectives
 near:
  [ 2 x ^ 2 + 2 y ^ 2 ] / 2
 far:
  4 - 4 x + [ 2 x ^2 + 2 y * y ] / 2
Subject To
 ellipse: y + [ x ^ 2 - x * y + 2 y ^ 2 ] <= 9
 side: x + y >= -3
Bounds
 -inf <= x <= +inf
 y >= -1e30
End
