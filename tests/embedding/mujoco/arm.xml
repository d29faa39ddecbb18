<!-- The arm of specs/arm.safe.yaml, as rigid bodies. MuJoCo derives the equations of motion; none of ours is here. -->
<mujoco model="arm">
  <option timestep="0.0005" integrator="RK4" gravity="0 0 -9.81"/>
  <default>
    <!-- A positive angle lifts the link from +x towards +z. The program sets each joint's damping. -->
    <joint type="hinge" axis="0 -1 0" armature="0.2"/>
    <geom contype="0" conaffinity="0"/>
  </default>
  <worldbody>
    <!-- The hand, 1 mm in radius, touches it when its centre is at x = 0.6. -->
    <geom name="wall" type="plane" pos="0.601 0 0" zaxis="-1 0 0" size="1 1 0.1" conaffinity="1"/>
    <body name="upper_arm">
      <joint name="shoulder"/>
      <geom type="cylinder" fromto="0 0 0 0.5 0 0" size="0.001" mass="4"/>
      <body name="forearm" pos="0.5 0 0">
        <joint name="elbow"/>
        <geom type="cylinder" fromto="0 0 0 0.4 0 0" size="0.001" mass="3"/>
        <!-- The program sets this body's mass. -->
        <body name="payload" pos="0.4 0 0">
          <geom name="hand" type="sphere" size="0.001" mass="1" contype="1"/>
        </body>
      </body>
    </body>
  </worldbody>
  <actuator>
    <motor joint="shoulder" ctrllimited="true" ctrlrange="-120 120"/>
    <motor joint="elbow" ctrllimited="true" ctrlrange="-50 50"/>
  </actuator>
</mujoco>
