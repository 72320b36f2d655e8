\ The model of version1-ray.scert. No model has both an optimum and a ray.
Maximize
 gain: x
Subject To
 slope: 2 x - 3 y <= 1
Generals
 x y
End
