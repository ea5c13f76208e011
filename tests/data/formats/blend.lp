\ A blend of three feeds: cost against protein.
Minimize multi-objectives
 cost: Priority=2 Weight=1 AbsTol=0 RelTol=0
  2 oats + 3.5 soy[1,a] + corn + 10
 protein: Priority=1 Weight=-1 AbsTol=1e-06 RelTol=0
  oats + 4 soy[1,a]
  + 0.5 corn
Subject To
 total: oats + soy[1,a] + corn = 8
 fibre: 1 <= 2 oats - corn <= 12
 oats - 2 soy[1,a] + 1 >= -5
Bounds
 oats <= 6
 1 <= soy[1,a] <= 4
 corn free
End
