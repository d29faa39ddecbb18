<!-- A free rigid body with a thrust and three torques. MuJoCo derives its motion, in quaternions. -->
<mujoco model="drone">
  <option timestep="0.0005" integrator="RK4" gravity="0 0 -9.81"/>
  <worldbody>
    <!-- The program sets this body's mass. -->
    <body name="drone" pos="5 5 2">
      <freejoint/>
      <inertial pos="0 0 0" mass="1" diaginertia="0.01 0.012 0.02"/>
      <site name="hub"/>
    </body>
  </worldbody>
  <actuator>
    <motor name="thrust" site="hub" gear="0 0 1 0 0 0"/>
    <motor name="roll" site="hub" gear="0 0 0 1 0 0"/>
    <motor name="pitch" site="hub" gear="0 0 0 0 1 0"/>
    <motor name="yaw" site="hub" gear="0 0 0 0 0 1"/>
  </actuator>
</mujoco>
