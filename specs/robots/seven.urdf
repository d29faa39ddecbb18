<?xml version="1.0"?>
<!--
  A seven-joint arm with the lengths, ranges, speeds, torques and total mass that KUKA publishes for its LBR iiwa 14 R820.
  The rest is made up to suit them: each link has the inertia of a solid cylinder, and a few spheres for a shape.
  It is an example, and no model of that arm.
-->
<robot name="seven">
  <link name="base">
    <inertial>
      <origin xyz="0 0 0.075"/>
      <mass value="5.5"/>
      <inertia ixx="0.0269" ixy="0" ixz="0" iyy="0.0269" iyz="0" izz="0.0333"/>
    </inertial>
    <collision><origin xyz="0 0 0.05"/><geometry><sphere radius="0.125"/></geometry></collision>
  </link>
  <joint name="a1" type="revolute">
    <parent link="base"/>
    <child link="link1"/>
    <origin xyz="0 0 0.15"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="1.484" effort="320"/>
    <dynamics damping="0.1"/>
  </joint>
  <link name="link1">
    <inertial>
      <origin xyz="0 0 0.105"/>
      <mass value="5.5"/>
      <inertia ixx="0.0279" ixy="0" ixz="0" iyy="0.0279" iyz="0" izz="0.0155"/>
    </inertial>
    <collision><origin xyz="0 0 0.11"/><geometry><sphere radius="0.08"/></geometry></collision>
    <collision><origin xyz="0 0 0.2"/><geometry><sphere radius="0.085"/></geometry></collision>
  </link>
  <joint name="a2" type="revolute">
    <parent link="link1"/>
    <child link="link2"/>
    <origin xyz="0 0 0.21"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="1.484" effort="320"/>
    <dynamics damping="0.1"/>
  </joint>
  <link name="link2">
    <inertial>
      <origin xyz="0 0 0.105"/>
      <mass value="5.5"/>
      <inertia ixx="0.0279" ixy="0" ixz="0" iyy="0.0279" iyz="0" izz="0.0155"/>
    </inertial>
    <collision><origin xyz="0 0 0.06"/><geometry><sphere radius="0.08"/></geometry></collision>
    <collision><origin xyz="0 0 0.16"/><geometry><sphere radius="0.075"/></geometry></collision>
  </link>
  <joint name="a3" type="revolute">
    <parent link="link2"/>
    <child link="link3"/>
    <origin xyz="0 0 0.21"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="1.745" effort="176"/>
    <dynamics damping="0.1"/>
  </joint>
  <link name="link3">
    <inertial>
      <origin xyz="0 0 0.105"/>
      <mass value="3.5"/>
      <inertia ixx="0.0171" ixy="0" ixz="0" iyy="0.0171" iyz="0" izz="0.00858"/>
    </inertial>
    <collision><origin xyz="0 0 0.05"/><geometry><sphere radius="0.072"/></geometry></collision>
    <collision><origin xyz="0 0 0.16"/><geometry><sphere radius="0.075"/></geometry></collision>
  </link>
  <joint name="a4" type="revolute">
    <parent link="link3"/>
    <child link="link4"/>
    <origin xyz="0 0 0.21"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="1.309" effort="176"/>
    <dynamics damping="0.1"/>
  </joint>
  <link name="link4">
    <inertial>
      <origin xyz="0 0 0.1"/>
      <mass value="3.5"/>
      <inertia ixx="0.016" ixy="0" ixz="0" iyy="0.016" iyz="0" izz="0.00858"/>
    </inertial>
    <collision><origin xyz="0 0 0.05"/><geometry><sphere radius="0.075"/></geometry></collision>
    <collision><origin xyz="0 0 0.15"/><geometry><sphere radius="0.068"/></geometry></collision>
  </link>
  <joint name="a5" type="revolute">
    <parent link="link4"/>
    <child link="link5"/>
    <origin xyz="0 0 0.2"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="2.269" effort="110"/>
    <dynamics damping="0.1"/>
  </joint>
  <link name="link5">
    <inertial>
      <origin xyz="0 0 0.1"/>
      <mass value="3"/>
      <inertia ixx="0.0127" ixy="0" ixz="0" iyy="0.0127" iyz="0" izz="0.0054"/>
    </inertial>
    <collision><origin xyz="0 0 0.04"/><geometry><sphere radius="0.064"/></geometry></collision>
    <collision><origin xyz="0 0 0.13"/><geometry><sphere radius="0.062"/></geometry></collision>
  </link>
  <joint name="a6" type="revolute">
    <parent link="link5"/>
    <child link="link6"/>
    <origin xyz="0 0 0.2"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.094" upper="2.094" velocity="2.356" effort="40"/>
    <dynamics damping="0.1"/>
  </joint>
  <link name="link6">
    <inertial>
      <origin xyz="0 0 0.04"/>
      <mass value="2"/>
      <inertia ixx="0.00287" ixy="0" ixz="0" iyy="0.00287" iyz="0" izz="0.0036"/>
    </inertial>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.066"/></geometry></collision>
  </link>
  <joint name="a7" type="revolute">
    <parent link="link6"/>
    <child link="link7"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.054" upper="3.054" velocity="2.356" effort="40"/>
    <dynamics damping="0.1"/>
  </joint>
  <link name="link7">
    <inertial>
      <origin xyz="0 0 0.023"/>
      <mass value="1.4"/>
      <inertia ixx="0.00112" ixy="0" ixz="0" iyy="0.00112" iyz="0" izz="0.00175"/>
    </inertial>
    <collision><origin xyz="0 0 0.02"/><geometry><sphere radius="0.05"/></geometry></collision>
  </link>
  <joint name="mount" type="fixed">
    <parent link="link7"/>
    <child link="flange"/>
    <origin xyz="0 0 0.046"/>
  </joint>
  <link name="flange"/>
</robot>
