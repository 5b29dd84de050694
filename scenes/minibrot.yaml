# Down Seahorse Valley to a copy of the whole set, of period 8007. `plunge find` gave its centre and radius.
look: jewel
ease: true
depth_counter: true
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.25, rotation: 0}
  - time: 1:45
    center: [-0.743643887037158704752191506114779778215256, 0.131825904205311970493132056385140678972952]
    radius: 2.24e-32
    rotation: 360
