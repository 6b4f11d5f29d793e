<Lems>
  <Target component="simulation"/>
  <Include file="Cells.xml"/>
  <Include file="Networks.xml"/>
  <Include file="Simulation.xml"/>
  <Include file="grown.net.nml"/>
  <Simulation id="simulation" length="300 ms" step="0.01 ms" target="grown" seed="1">
    <OutputFile id="voltages" fileName="grown.voltages.dat">
      <OutputColumn id="cell_0_soma" quantity="mitral_0/0/mitral_0_cell/0/v"/>
      <OutputColumn id="cell_1_soma" quantity="mitral_1/0/mitral_1_cell/0/v"/>
      <OutputColumn id="cell_2_soma" quantity="mitral_2/0/mitral_2_cell/0/v"/>
    </OutputFile>
    <EventOutputFile id="spikes" fileName="grown.spikes.dat" format="ID_TIME">
      <EventSelection id="0" select="mitral_0/0/mitral_0_cell" eventPort="spike"/>
      <EventSelection id="1" select="mitral_1/0/mitral_1_cell" eventPort="spike"/>
      <EventSelection id="2" select="mitral_2/0/mitral_2_cell" eventPort="spike"/>
    </EventOutputFile>
  </Simulation>
</Lems>
