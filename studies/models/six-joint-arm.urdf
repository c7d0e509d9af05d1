<?xml version="1.0"?>
<!-- An industrial arm of six joints, with stops, damping and dry friction, as a URDF -->
<!-- It stands upright where all angles are zero. Each link has the inertia of a solid cylinder along its z. -->
<robot name="six_joint_arm">
  <link name="base">
    <inertial>
      <origin xyz="0 0 0.06"/>
      <mass value="4"/>
      <inertia ixx="0.0129" ixy="0" ixz="0" iyy="0.0129" iyz="0" izz="0.0162"/>
    </inertial>
  </link>

  <joint name="waist" type="revolute">
    <parent link="base"/>
    <child link="turret"/>
    <origin xyz="0 0 0.12"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="150" velocity="3"/>
    <dynamics damping="1.5" friction="2"/>
  </joint>
  <link name="turret">
    <inertial>
      <origin xyz="0 0 0.07"/>
      <mass value="3.5"/>
      <inertia ixx="0.01" ixy="0" ixz="0" iyy="0.01" iyz="0" izz="0.00858"/>
    </inertial>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.14"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="150" velocity="3"/>
    <dynamics damping="2" friction="3"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0 0 0.19"/>
      <mass value="5"/>
      <inertia ixx="0.0766" ixy="0" ixz="0" iyy="0.0766" iyz="0" izz="0.00625"/>
    </inertial>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.42"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="2.6" effort="100" velocity="3"/>
    <dynamics damping="1.2" friction="2"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0 0 0.1"/>
      <mass value="2.2"/>
      <inertia ixx="0.00999" ixy="0" ixz="0" iyy="0.00999" iyz="0" izz="0.00223"/>
    </inertial>
  </link>

  <joint name="forearm_roll" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0 0 0.22"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="30" velocity="3"/>
    <dynamics damping="0.3" friction="0.4"/>
  </joint>
  <link name="wrist">
    <inertial>
      <origin xyz="0 0 0.08"/>
      <mass value="1.3"/>
      <inertia ixx="0.00329" ixy="0" ixz="0" iyy="0.00329" iyz="0" izz="0.00104"/>
    </inertial>
  </link>

  <joint name="wrist_pitch" type="revolute">
    <parent link="wrist"/>
    <child link="hand"/>
    <origin xyz="0 0 0.16"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="30" velocity="3"/>
    <dynamics damping="0.2" friction="0.3"/>
  </joint>
  <link name="hand">
    <inertial>
      <origin xyz="0 0 0.04"/>
      <mass value="0.8"/>
      <inertia ixx="0.000747" ixy="0" ixz="0" iyy="0.000747" iyz="0" izz="0.00064"/>
    </inertial>
  </link>

  <joint name="flange_roll" type="continuous">
    <parent link="hand"/>
    <child link="flange"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/>
    <dynamics damping="0.05" friction="0.05"/>
  </joint>
  <link name="flange">
    <inertial>
      <origin xyz="0 0 0.01"/>
      <mass value="0.3"/>
      <inertia ixx="0.000162" ixy="0" ixz="0" iyy="0.000162" iyz="0" izz="0.000304"/>
    </inertial>
  </link>

  <joint name="tool_mount" type="fixed">
    <parent link="flange"/>
    <child link="tool"/>
    <origin xyz="0 0 0.08"/>
  </joint>
  <link name="tool"/>
</robot>
